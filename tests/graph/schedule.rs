//! Passes that run once, on change or at a rate, and what survives a reload or a resize.

use crate::rig::{Rig, fragment};

const CHAIN: &str = "
    local a, b = graph:image { name = 'a', size = { 2, 2 } }, graph:image { name = 'b', size = { 2, 2 } }
    local first = graph:fullscreen { name = 'first', when = WHEN, rate = RATE, shader = 'fill.frag', params = { value = VALUE }, color = a }
    graph:fullscreen { name = 'second', when = 'changed', shader = 'show.frag', inputs = { source = a }, color = b }
    graph:fullscreen { name = 'show', shader = 'show.frag', inputs = { source = b }, color = graph.output }";

fn chain(when: &str, rate: &str, value: &str, update: &str) -> String {
    format!("local WHEN, RATE, VALUE = '{when}', {rate}, {value}\n{CHAIN}\nupdate = function(time) {update} end")
}

#[test]
fn a_changed_pass_runs_when_its_parameters_or_inputs_did() {
    let mut rig = Rig::new([2, 2]);
    rig.load(&chain("changed", "nil", "0", "first.params.value = time // 1"));
    let frames = [0.0, 0.5, 1.0, 1.5].map(|time| (rig.frame(time), rig.value()));
    let (all, last) = (|value| ("first second show".into(), value), |value| ("show".into(), value));
    assert_eq!(frames, [all(0.0), last(0.0), all(1.0), last(1.0)]);
}

#[test]
fn a_once_pass_runs_again_only_when_asked_or_edited() {
    let mut rig = Rig::new([2, 2]);
    rig.load(&chain(
        "once",
        "nil",
        "3",
        "if time == 2 then first.params.value = 4 elseif time == 3 then first:rerun() end",
    ));
    assert_eq!([0.0, 1.0, 2.0].map(|time| rig.frame(time)), ["first second show", "show", "show"]);
    rig.renderer.resize([5, 3]);
    assert_eq!((rig.frame(2.0).as_str(), rig.value()), ("show", 3.0));
    assert_eq!((rig.frame(3.0).as_str(), rig.value()), ("first second show", 4.0));
    rig.load(&chain("once", "nil", "4", ""));
    assert_eq!((rig.frame(4.0).as_str(), rig.value()), ("show", 4.0));
    rig.load(&chain("once", "nil", "5", ""));
    assert_eq!((rig.frame(4.0).as_str(), rig.value()), ("first second show", 5.0));
}

#[test]
fn a_rate_limits_runs_by_scene_time_and_loses_no_change() {
    let mut rig = Rig::new([2, 2]);
    rig.load(&chain("always", "20", "1", ""));
    let runs: Vec<_> = (0..60).filter(|frame| rig.frame(f64::from(*frame) / 60.0).contains("first")).collect();
    assert_eq!(runs, (0..60).step_by(3).collect::<Vec<_>>());
    rig.load(&chain("changed", "1", "0", "first.params.value = time > 0 and 7 or 0"));
    assert_eq!(
        [0.0, 0.5, 1.0, 2.0].map(|time| (rig.frame(time).contains("first"), rig.value())),
        [(true, 0.0), (false, 0.0), (true, 7.0), (false, 7.0)]
    );
}

#[test]
fn what_a_changed_pass_draws_over_is_laid_down_again() {
    let mut rig = Rig::new([2, 2]);
    for when in ["changed", "always"] {
        rig.load(&format!(
            "graph:fullscreen {{ when = 'changed', shader = 'fill.frag', params = {{ value = 10 }}, color = graph.output }}
            local top = graph:fullscreen {{ when = '{when}', shader = 'fill.frag', params = {{ value = 0 }}, blend = 'add', color = graph.output }}
            update = function(time) top.params.value = time end"
        ));
        assert_eq!([1.0, 2.0, 2.0, 3.0].map(|time| (rig.frame(time), rig.value()).1), [11.0, 12.0, 12.0, 13.0]);
    }
}

#[test]
fn history_starts_at_zero_and_survives_a_reload() {
    let mut rig = Rig::new([2, 2]);
    rig.project.write(
        "step.frag",
        fragment("uniform sampler2D last; uniform Params { float by; };", "texture(last, uv) + by"),
    );
    let script = |by: u32| {
        format!(
            "local count = graph:image {{ name = 'count', format = 'r32f' }}
            graph:fullscreen {{ shader = 'step.frag', inputs = {{ last = count:previous() }}, params = {{ by = {by} }}, color = count }}
            graph:copy {{ source = count, target = graph.output }}"
        )
    };
    rig.load(&script(1));
    assert_eq!([0.0; 3].map(|time| (rig.frame(time), rig.value()).1), [1.0, 2.0, 3.0]);
    rig.load(&script(10)).frame(0.0);
    assert_eq!(rig.value(), 13.0);
}

#[test]
fn a_disabled_pass_leaves_its_last_result() {
    let mut rig = Rig::new([2, 2]);
    rig.load(&chain("always", "nil", "1", "first.params.value = time; first.enabled = time ~= 2 and time ~= 4"));
    for time in [1.0, 2.0, 3.0] {
        rig.frame(time);
    }
    assert_eq!((rig.frame(4.0).as_str(), rig.value()), ("show", 3.0));
}

#[test]
fn a_failed_install_leaves_the_last_version_running() {
    let mut rig = Rig::new([2, 2]);
    rig.load(&chain("once", "nil", "6", "")).frame(0.0);
    let unsupported = "local graph = require('skyloom').graph()
        local many = graph:image { name = 'many', samples = 16, persistent = true }
        graph:fullscreen { shader = 'fill.frag', params = { value = 1 }, color = many }
        graph:fullscreen { shader = 'fill.frag', params = { value = 1 }, color = graph.output }
        return { graph = graph }";
    let error = rig.try_load(unsupported).unwrap_err().to_string();
    assert!(error.contains("scene.lua:2") && error.contains("cannot take 16 samples"), "{error}");
    assert_eq!((rig.frame(1.0).as_str(), rig.value()), ("show", 6.0));
}

#[test]
fn a_steady_frame_creates_records_and_uploads_nothing() {
    let mut rig = Rig::new([8, 8]);
    rig.load(
        "scene:object { mesh = sl.mesh.box {} }
        graph:draw { vertex = 'data.vert', shader = 'data.frag', color = graph.output, depth = graph:image { format = 'depth' } }",
    );
    let mut after_four_frames = || {
        for time in [0.0, 1.0, 2.0, 3.0] {
            rig.frame(time);
        }
        (rig.renderer.counters(), rig.renderer.device().census())
    };
    assert_eq!(after_four_frames(), after_four_frames());
}
