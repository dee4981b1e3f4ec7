//! Frames of one film are rendered by many processes, so a script must do the same in each.

use super::{passes, project};

#[test]
fn random_numbers_and_key_order_are_the_same_on_every_run() {
    let project = project(
        "local t = { 'a', [-1] = 1, [2.5] = 1 }
        for i = 1, 40 do t['key' .. i] = i end
        for key in pairs(t) do print(key, math.random(1000)) end
        math.randomseed()
        print(math.random())",
    );
    let run = || {
        let log = project.run(&["check", "scene.lua"]).succeeds().stderr;
        log.lines().take(44).map(String::from).collect::<Vec<_>>()
    };
    let first = run();
    assert_eq!(
        first.iter().take(5).map(|line| line.split('\t').next().unwrap()).collect::<Vec<_>>(),
        ["-1", "1", "2.5", "key1", "key10"]
    );
    assert_eq!(first, run());
}

#[test]
fn the_guarded_standard_library_behaves_as_lua_does() {
    passes(
        r#"
        local t, seen = { a = 1, b = 2, c = 3, [true] = 4 }, {}
        for key, value in pairs(t) do seen[#seen + 1], t.b, t[key] = value, nil, nil end
        expect.same({ seen, next(t) }, { { 1, 3, 4 } })
        for key in pairs(setmetatable({}, { __pairs = function() return ipairs { 7 } end })) do seen = key end
        expect.same(seen, 1)

        for _, list in ipairs { { 3, 1, 2 }, setmetatable({ 3, 1, 2 }, {}) } do
          table.insert(list, 1, 5); table.insert(list, 4); table.sort(list)
          expect.same({ table.remove(list, 2), table.remove(list), table.concat(list, ",") }, { 2, 5, "1,3,4" })
          assert(table.move(list, 1, 3, 2) == list and table.concat(list) == "1134")
        end

        local text = ("key = [a(b)c] 12;"):rep(500)
        expect.same({ text:find("(%w+)%s*=%s*%[.-(%b())", 20) }, { 20, 28, "y", "(b)" })
        expect.same(select(2, text:gsub("%f[%d]()(%d+)[^%]a-z]?", "")), 500)
        expect.same({ text:match("^(k)e.*%1(.)"), text:find("] 1", -6, true) }, { "k", #text - 4, #text - 2 })
        expect.error("malformed pattern", string.find, text, "a*b*c*[")
        expect.same({ ("ab"):rep(2, "-"), (""):rep(1e15), string.rep(1, 2) }, { "ab-ab", "", "11" })

        local counter = coroutine.wrap(function(a) return select(2, pcall(coroutine.yield, a + 1)) * 2 end)
        expect.same({ counter(1), counter(4) }, { 2, 8 })
        expect.same({ coroutine.resume(coroutine.create(error), { 1 }) }, { false, { 1 } })
        expect.same({ xpcall(sl.color, type, 5) }, { false, "string" })
        expect.same({ load("return x", "chunk", "t", { x = 3 })(), load("return type")() }, { 3, type })
        "#,
    );
}
