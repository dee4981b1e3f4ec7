//! What a finished command said.

use std::process::Command;

use serde_json::Value;

#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A run that is meant to fail must still not panic or misuse Vulkan.
#[track_caller]
pub fn assert_sound(stderr: &str) {
    for sign in ["panicked at", "VUID-", "SYNC-HAZARD"] {
        assert!(!stderr.contains(sign), "{stderr}");
    }
}

impl Outcome {
    #[track_caller]
    pub fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        let Some(code) = output.status.code() else { panic!("{command:?} ended by {}\n{stderr}", output.status) };
        Self { code, stdout, stderr }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "exit code\n{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_sound(&self.stderr);
        self.exits(0)
    }

    /// Exit code 1 with an error, and neither a panic nor a validation finding.
    #[track_caller]
    pub fn fails(self) -> Self {
        assert_sound(&self.stderr);
        self.exits(1).says("error: ")
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(self.stderr.contains(text), "expected '{text}' in:\n{}", self.stderr);
        self
    }

    /// The error is placed at this file and line.
    #[track_caller]
    pub fn at(self, file: &str, line: u32) -> Self {
        self.says(&format!("{file}:{line}: "))
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|cause| panic!("{cause} in:\n{}", self.stdout))
    }
}
