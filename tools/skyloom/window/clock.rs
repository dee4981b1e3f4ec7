//! Scene time: it runs, pauses, steps and jumps.

/// Of one step while paused.
const STEP_SECONDS: f64 = 1.0 / 60.0;
/// A longer frame was a stall, which the scene should not have to catch up on.
const LONGEST_FRAME: f64 = 0.5;
/// The latest time to jump to. Shaders get time as a 32-bit float.
pub const LATEST: f64 = 1e9;

pub struct Clock {
    pub paused: bool,
    time: f64,
    /// The time of the last frame.
    shown: f64,
}

impl Clock {
    pub fn new(time: f64, paused: bool) -> Self {
        Self { paused, time, shown: time }
    }

    #[cfg(feature = "inspector")]
    pub fn time(&self) -> f64 {
        self.time
    }

    pub fn seek(&mut self, time: f64) {
        if time.is_finite() {
            self.time = time.clamp(0.0, LATEST);
        }
    }

    /// Pauses, and moves by whole steps.
    pub fn step(&mut self, steps: f64) {
        self.paused = true;
        self.seek(self.time + steps * STEP_SECONDS);
    }

    /// Lets real time pass.
    pub fn run(&mut self, seconds: f64) {
        self.time += seconds.min(LONGEST_FRAME);
    }

    pub fn has_moved(&self) -> bool {
        self.shown != self.time
    }

    /// The `time` and `dt` of a new frame. A jump back has a `dt` of zero.
    pub fn next_frame(&mut self) -> (f64, f64) {
        let before = std::mem::replace(&mut self.shown, self.time);
        (self.time, (self.time - before).clamp(0.0, LONGEST_FRAME))
    }
}
