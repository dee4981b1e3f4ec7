//! No script can reach outside, hang or exhaust the machine, and none takes the picture away.

use super::{project, script, support::Watch};

/// Saves each script into one running process. Each must fail at its line and leave the picture; a good one then shows.
fn assert_all_refused(time_limit: &str, cases: &[(&str, &str)]) {
    let project = project("");
    let mut render = project.validated("render", "scene.lua", [4, 4], &[]);
    render.env("SKYLOOM_TIME_LIMIT", time_limit);
    let mut watch = Watch::start(&project, render);
    watch.next_picture().assert_near([0, 0], [0.0, 1.0, 0.0], 0.01);
    for (body, cause) in cases {
        println!("{body}");
        project.save("scene.lua", script(body));
        watch.process.failed(&["scene.lua:2: ", cause]);
        watch.picture().assert_near([0, 0], [0.0, 1.0, 0.0], 0.01);
    }
    project.save("scene.lua", script("paint.params.tint = { 1, 0, 0 }"));
    watch.next_picture().assert_near([0, 0], [1.0, 0.0, 0.0], 0.01);
    watch.finish();
    assert!(!project.path("escaped").exists());
}

#[test]
fn a_script_cannot_reach_outside() {
    assert_all_refused(
        "8",
        &[
            ("os.execute('echo > escaped')", "'execute'"),
            ("io.popen('echo > escaped')", "'io'"),
            ("io.open('escaped', 'w')", "'io'"),
            ("os.rename('flat.frag', 'escaped')", "'rename'"),
            ("os.remove('flat.frag')", "'remove'"),
            ("os.exit(0)", "'exit'"),
            ("os.getenv('SKYLOOM_TIME_LIMIT')", "'getenv'"),
            ("package.loadlib('missing', '*')", "'package'"),
            ("require 'io'", "cannot find the module"),
            ("debug.sethook()", "'debug'"),
            ("dofile('expect.lua')", "'dofile'"),
            ("loadfile('expect.lua')", "'loadfile'"),
            ("string.dump(print)", "'dump'"),
            ("assert(load('\\27LuaT', 'x', 'b'))", "binary chunk"),
            ("load('os.exit(0)')()", "'exit'"),
            ("getmetatable(scene).__index = nil", "attempt to index a boolean"),
            ("setmetatable({}, { __gc = function() while true do end end })", "__gc"),
        ],
    );
    let project = project("require 'compiled'");
    project.write("compiled.lua", b"\x1bLuaT\x00\x19\x93\r\n\x1a\n");
    project.check_fails("scene.lua").at("scene.lua", 2).says("bytecode");
}

#[test]
fn every_endless_loop_ends() {
    let loops = [
        "while true do end",
        "local function f() return f() end f()",
        "while true do pcall(function() while true do end end) end",
        "local function f() while true do xpcall(f, f) end end f()",
        "while true do xpcall(error, function() while true do end end) end",
        "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
        "local function f(n) if n > 0 then for _ = 1, 2 do coroutine.wrap(f)(n - 1) end end end f(60)",
        "local m = {}; function m.__close() local _ <close> = setmetatable({}, m); while true do end end m.__close()",
        "local m = { __close = function() while true do end end }; \
         coroutine.wrap(function() local _ <close> = setmetatable({}, m); while true do end end)()",
        "table.sort({ 1, 2 }, function() while true do end end)",
        "table.sort(setmetatable({}, { __len = function() return 2 ^ 30 end, __index = rawlen, __newindex = type }))",
        "while true do load(function() while true do end end) end",
        "('a'):rep(60):find(('a*'):rep(60) .. 'b')",
        "('a'):rep(60):gsub(('a?'):rep(60) .. ('a'):rep(60), '')",
        "for _ in ('a'):rep(1e5):gmatch('(.-)(.-)%1b') do end",
        "('('):rep(1e6):match('%b()')",
        "('a'):rep(4e6):find(('a'):rep(2e6) .. 'b', 1, true)",
        "sl.texture { size = 4, data = function() while true do end end }",
        "local n = 0; while true do n = n + 1; sl.mesh.sphere { radius = n, segments = 64 } end",
        "error(tostring(setmetatable({}, { __tostring = function() while true do end end })))",
        "update = function() while true do pcall(function() while true do end end) end end",
        "graph:on_update(function() repeat until false end)",
    ];
    let loops = loops.map(|body| format!(";{body}"));
    let mut cases: Vec<_> = loops.iter().map(|body| (body.as_str(), "time limit")).collect();
    cases.extend([
        ("table.move({}, 1, math.maxinteger - 1, 2)", "too long"),
        ("local t = {}; for i = 40, 0, -1 do t[1 << i] = 1 end; table.insert(t, 1, 1); error('too long')", "too long"),
    ]);
    assert_all_refused("0.15", &cases);
}

#[test]
fn runaway_memory_and_recursion_end() {
    assert_all_refused(
        "60",
        &[
            ("local t, s = {}, ('x'):rep(1 << 10):rep(1 << 12); for i = 1, 1e9 do t[i] = s .. i end", "out of memory"),
            ("local s = ('x'):rep(1e12)", "out of memory"),
            ("sl.texture { size = 16384, format = 'rgba32f' }", "out of memory"),
            ("local t = {}; for i = 1, 1e9 do t[i] = sl.texture { size = 8192 } end", "out of memory"),
            ("local t, m = {}, sl.mesh.sphere(); for i = 1, 5e4 do t[i] = m end; sl.mesh.merge(t)", "out of memory"),
            ("local function f() return 1 + f() end f()", "stack overflow"),
            ("local function f() return ('a'):gsub('.', f) end f()", "stack overflow"),
            ("local function f() coroutine.wrap(f)() end f()", "stack overflow"),
            ("local function f() sl.texture { size = 1, data = f } end f()", "stack overflow"),
            (
                "local m = {}; function m.__index(t) return scene:light(t) end; m.__index(setmetatable({}, m))",
                "overflow",
            ),
            (
                "local t = {}; for _ = 1, 1e5 do t = { t } end; scene:material { params = { t = t } }",
                "more than 16 deep",
            ),
        ],
    );
}

#[test]
fn work_that_will_end_is_not_cut_short() {
    // Each of the two takes longer than the limit.
    let project = project(
        "local start = os.clock()
        sl.texture { size = 1024, format = 'r8', data = function(x, y) return math.sin(x) * math.cos(y) end }
        local middle = os.clock()
        for i = 1, 4e4 do scene:object { mesh = box, position = { i, 0, 0 } } end
        print(math.min(middle - start, os.clock() - middle) > 0.04 and 'outran the limit' or 'too quick')",
    );
    let mut check = project.command(&["check", "scene.lua"]);
    super::support::Outcome::of(check.env("SKYLOOM_TIME_LIMIT", "0.04")).succeeds().says("outran the limit");
}

#[test]
fn meshes_and_textures_that_are_dropped_do_not_count() {
    super::passes("for _ = 1, 12 do sl.texture { size = 8192 } end");
}
