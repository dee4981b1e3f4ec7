//! `sl.options`.

use super::passes;

#[test]
fn defaults_are_filled_in_and_values_made_standard() {
    passes(
        r##"
        local schema = {
          gain = 2, on = false, tint = "#ff0000", at = { 0, 1, 0 }, name = "x", any = { type = "any" },
          count = { type = "integer", default = 1 }, mode = { one_of = { "a", "b" }, default = "a" },
          inner = { fields = { size = 4 } }, extra = { fields = { size = 4 }, optional = true },
          stops = { of = { fields = { color = { type = "color", required = true } } } },
          either = { type = "number|color" }, bag = {},
        }
        local defaults = { gain = 2, on = false, tint = { 1, 0, 0 }, at = { 0, 1, 0 }, name = "x", count = 1,
          mode = "a", inner = { size = 4 }, bag = {} }
        local first = sl.options("test", nil, schema)
        first.at[1], first.bag.x = 9, 9
        expect.same(sl.options("test", {}, schema), defaults)

        local given = { count = 8 / 2, extra = true, stops = { { color = "#00000080" } }, either = "#00ff00" }
        local checked = sl.options("test", given, schema)
        assert(math.type(checked.count) == "integer" and given.stops[1].color == "#00000080")
        expect.same({ checked.extra, checked.either }, { { size = 4 }, { 0, 1, 0 } })
        expect.same(checked.stops[1].color, { 0, 0, 0, 128 / 255 })
        expect.same(sl.options("test", { extra = false }, schema).extra, nil)
        "##,
    );
}

#[test]
fn faults_name_the_path_to_the_key() {
    passes(
        r#"
        local schema = {
          share = { default = 0, min = 0, max = 1 }, size = { type = "vec2", above = 0 },
          mode = { one_of = { "soft", "hard" } }, map = { type = "map|boolean" },
          sun = { fields = { rays = { of = { type = "integer" } } } },
        }
        local function refuses(given, text) expect.error(text, sl.options, "test", given, schema) end
        refuses(5, "test must be a table, not the number 5")
        refuses({ share = 2 }, "test: 'share' must be from 0 to 1, not the number 2")
        refuses({ share = 0 / 0 }, "'share' must be a finite number")
        refuses({ size = { 1, 0 } }, "'size': item 2 must be above 0")
        refuses({ mode = "sofft" }, "did you mean 'soft'?")
        refuses({ map = 1 }, "must be a texture or an image or true or false")
        refuses({ sun = { ray = {} } }, "'sun': unknown key 'ray'; did you mean 'rays'?")
        refuses({ sun = { rays = { 1, 1.5 } } }, "'sun.rays.2' must be a whole number")
        refuses({ sun = { rays = { 1, x = 1 } } }, "no named fields")
        expect.error("'a' must be given", sl.options, "test", {}, { a = { required = true } })
        expect.error("did you mean 'number'", sl.options, "test", {}, { a = { type = "numbr" } })
        local endless = {}
        endless.fields = { a = endless, b = endless }
        expect.error("nested at most", sl.options, "test", {}, endless.fields)
        "#,
    );
}
