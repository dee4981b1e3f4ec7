//! The slider, picker or checkbox for a value. A script declares no ranges, so they follow from its name and size.

use std::ops::RangeInclusive;

use egui::{DragValue, Slider, SliderClamping, Ui, color_picker, vec2};
use skyloom::common::Value;

use super::theme::{ROW, round_up};

const FIGURE_WIDTH: f32 = 60.0;
const SWATCH_WIDTH: f32 = 40.0;

/// The last words of the names of three numbers that are a colour.
const COLORS: &str = "color colour colors tint albedo ambient emissive corona zenith horizon solar side antisolar \
    shade sun disk galaxy glow clear specular shallow deep foam";
/// Of numbers from 0 to 1.
const SHARES: &str = "roughness metallic reflectivity alpha opacity wetness specular clearcoat ground split cover";
/// Of numbers that stay whole if they are written whole.
const COUNTS: &str = "samples segments count layers mips cascades budget steps octaves seed vertices instances levels \
    taps resolution channel threads groups";

/// Fills the row with a control for `value`, and returns what the user made of it. `original` sets the range.
pub fn show(ui: &mut Ui, name: &str, original: &Value, value: &Value) -> Option<Value> {
    let mut edited = value.clone();
    let changed = match (&mut edited, original) {
        (Value::Bool(on), _) => ui.checkbox(on, "").changed(),
        (Value::Number(number), Value::Number(original)) => slider(ui, name, *original, number),
        (Value::Text(color), _) => hex_color(ui, color),
        (Value::List(items), Value::List(original)) => {
            let mut numbers = numbers(items);
            let changed = vector(ui, name, &self::numbers(original), &mut numbers);
            *items = numbers.into_iter().map(Value::Number).collect();
            changed
        }
        _ => false,
    };
    (changed && edited != *value).then_some(edited)
}

fn numbers(items: &[Value]) -> Vec<f64> {
    items.iter().map(|item| if let Value::Number(number) = item { *number } else { 0.0 }).collect()
}

fn is_one_of(name: &str, words: &str) -> bool {
    let last = name.rsplit(['_', '.']).next().unwrap_or(name);
    words.split_whitespace().any(|word| word.eq_ignore_ascii_case(last))
}

fn is_count(name: &str, original: f64) -> bool {
    original.fract() == 0.0 && (is_one_of(name, COUNTS) || original >= 64.0)
}

/// Leaves room to more than double the value.
fn range(name: &str, original: f64) -> RangeInclusive<f64> {
    if original == 0.0 || is_one_of(name, SHARES) && (0.0..=1.0).contains(&original) {
        return 0.0..=if is_count(name, original) { 10.0 } else { 1.0 };
    }
    let top = round_up((2.5 * original.abs()).clamp(1e-30, 1e30));
    if original < 0.0 { -top..=top } else { 0.0..=top }
}

fn slider(ui: &mut Ui, name: &str, original: f64, number: &mut f64) -> bool {
    let (range, whole) = (range(name, original), is_count(name, original));
    ui.spacing_mut().slider_width = (ui.available_width() - FIGURE_WIDTH - ui.spacing().item_spacing.x).max(20.0);
    // The slider works on a copy, which it may round by merely being shown.
    let mut slid = *number;
    let slider = Slider::new(&mut slid, range.clone()).show_value(false).clamping(SliderClamping::Never);
    let moved = ui.add(slider).changed();
    if moved {
        *number = if whole { slid.round() } else { rounded(slid, 4) };
    }
    figure(ui, FIGURE_WIDTH, number, *range.end(), whole) || moved
}

/// A number to drag or to type. `scale` is about how far it may want to go.
fn figure(ui: &mut Ui, width: f32, number: &mut f64, scale: f64, whole: bool) -> bool {
    let mut dragged = *number;
    let format = |number: f64, _| rounded(number, 6).to_string();
    let drag = DragValue::new(&mut dragged).speed(scale / 300.0).custom_formatter(format).update_while_editing(false);
    let response = ui.add_sized(vec2(width, ROW), if whole { drag.max_decimals(0) } else { drag }.clip_text(true));
    // Entering and leaving the box must not cut a long literal down to the digits that it shows.
    let changed = response.changed() && dragged.is_finite() && dragged != rounded(*number, 6);
    if changed {
        *number = if response.dragged() { rounded(dragged, 5) } else { dragged };
    }
    changed
}

fn vector(ui: &mut Ui, name: &str, original: &[f64], numbers: &mut [f64]) -> bool {
    let mut changed = false;
    if let Ok(color) = <&mut [f64; 3]>::try_from(&mut *numbers)
        && is_one_of(name, COLORS)
        && original.iter().all(|channel| *channel >= 0.0)
    {
        changed = linear_color(ui, color);
    }
    let gap = ui.spacing().item_spacing.x;
    let width = (ui.available_width() + gap) / numbers.len() as f32 - gap;
    let longest = original.iter().fold(0.0, |longest, number| number.abs().max(longest));
    let scale = if name == "rotation" { 180.0 } else { *range("", longest).end() };
    let whole = original.iter().all(|number| is_count(name, *number));
    numbers.iter_mut().fold(changed, |changed, number| figure(ui, width, number, scale, whole) || changed)
}

/// The picker sets the hue of a colour that is brighter than white, and keeps its brightness.
fn linear_color(ui: &mut Ui, color: &mut [f64; 3]) -> bool {
    // Held while the picker is open, or darkening the colour would change what the picker's top stands for.
    let id = ui.next_auto_id().with("brightness");
    let held = ui.data(|data| data.get_temp(id)).filter(|_| ui.any_popup_open());
    let brightness: f64 = held.unwrap_or(color.iter().fold(1.0, |most, channel| channel.max(most)));
    ui.data_mut(|data| data.insert_temp(id, brightness));

    let mut picked = color.map(|channel| (channel / brightness) as f32);
    ui.spacing_mut().interact_size.x = SWATCH_WIDTH;
    let changed = color_picker::color_edit_button_rgb(ui, &mut picked).changed() && is_picking(ui);
    if changed {
        *color = picked.map(|channel| rounded(f64::from(channel) * brightness, 3));
    }
    changed
}

/// The alpha of `#rrggbbaa` stays as it is.
fn hex_color(ui: &mut Ui, color: &mut String) -> bool {
    let mut picked = [1, 3, 5].map(|start| u8::from_str_radix(&color[start..start + 2], 16).unwrap_or_default());
    ui.spacing_mut().interact_size.x = (ui.available_width() - FIGURE_WIDTH - ui.spacing().item_spacing.x).max(20.0);
    let changed = color_picker::color_edit_button_srgb(ui, &mut picked).changed() && is_picking(ui);
    if changed {
        let [r, g, b] = picked;
        color.replace_range(1..7, &format!("{r:02x}{g:02x}{b:02x}"));
    }
    ui.weak(egui::RichText::new(color.as_str()).monospace());
    changed
}

/// An open picker reports a change when its own round trip through HSV is inexact.
fn is_picking(ui: &Ui) -> bool {
    ui.egui_is_using_pointer() && ui.input(|input| input.pointer.any_down())
        || ui.input(|input| input.pointer.any_click() || !input.keys_down.is_empty())
}

/// To so many significant digits, which keeps the saved literal short.
pub fn rounded(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}
