//! `scene:model`.

use mlua::{Lua, Value};

use super::{scene::SceneHandle, store::Store};
use crate::{Result, fail};

#[derive(Default)]
pub struct Models {}

impl Models {
    pub fn is_animated(&self) -> bool {
        false
    }
}

pub fn create(_lua: &Lua, _scene: SceneHandle, _options: &Value) -> Result<Value> {
    fail!("scene:model is not built yet")
}

/// Runs after the load and after every update.
pub fn settle(_store: &mut Store) -> Result<()> {
    Ok(())
}

/// Runs before every update.
pub fn animate(_store: &mut Store, _time: f64) -> Result<()> {
    Ok(())
}
