//! Stage 3: follows each mip and layer through the frame, to find which write each use builds on.

use super::{Access, Effect, Fresh, Graph, Op, Plan, Span, Step, Use, lower};
use crate::common::{Error, Result};

/// A step, and one of its uses.
pub(super) type Write = (usize, usize);

#[derive(Default)]
pub(super) struct Inflow {
    /// Earlier writes of this frame whose result the use needs.
    pub needs: Vec<Write>,
    /// Earlier writes of this frame that the use overwrites, needed or not.
    pub follows: Vec<Write>,
    /// The writes of the frame before whose result it needs.
    pub remembers: Vec<Write>,
    /// Whether some of its span has no earlier write in the frame.
    pub starts: bool,
}

pub(super) struct Flow {
    /// For each use of each step.
    pub inflows: Vec<Vec<Inflow>>,
    /// For each mip and layer of each resource, the write that it holds when the frame ends.
    pub last: Vec<Vec<Option<Write>>>,
}

/// Also settles what each first use starts from, adding steps that zero a resource where no attachment can.
pub(super) fn trace(plan: &mut Plan, graph: &Graph) -> Result<Flow> {
    let table = |(mips, layers): (u32, u32)| vec![None; (mips * layers) as usize];
    let mut flow =
        Flow { inflows: Vec::new(), last: plan.resources.iter().map(|resource| table(resource.grid())).collect() };
    let mut from_last_frame = Vec::new();
    for mut step in std::mem::take(&mut plan.steps) {
        let task = step.task;
        for (index, one) in step.uses.iter_mut().enumerate() {
            let resource = &plan.resources[one.span.resource];
            let cells = one.span.cells(resource.grid().1);
            let unwritten: Vec<_> = cells.filter(|cell| flow.last[one.span.resource][cell.2].is_none()).collect();
            let Some(&(mip, layer, _)) = unwritten.first() else { continue };
            let untouched = unwritten.len() == one.span.mips.len() * one.span.layers.len();
            match one.effect {
                Effect::Read if !resource.persistent => {
                    return Err(nothing_wrote(plan, graph, step.op, task, one, (mip, layer)));
                }
                Effect::Read | Effect::Modify { fresh: Fresh::LastFrame } => {
                    from_last_frame.push((task, step.op, index, unwritten))
                }
                Effect::Modify { fresh: Fresh::Zeros }
                    if untouched && !matches!(one.access, Access::Storage { .. }) =>
                {
                    one.effect = Effect::Clear;
                }
                Effect::Modify { fresh: Fresh::Zeros } => {
                    let cell = |(mip, layer, _): (u32, u32, usize)| Span {
                        mips: mip..mip + 1,
                        layers: layer..layer + 1,
                        ..one.span
                    };
                    let spans =
                        if untouched { vec![one.span.clone()] } else { unwritten.into_iter().map(cell).collect() };
                    let uses = spans
                        .into_iter()
                        .map(|span| lower::use_of(span, Access::CopyTarget, Effect::Replace))
                        .collect();
                    flow.follow(plan, Step { task, op: Op::Zero, uses });
                }
                Effect::Replace | Effect::Clear | Effect::Modify { fresh: Fresh::Anything } => {}
            }
        }
        flow.follow(plan, step);
    }
    for (task, op, index, cells) in from_last_frame {
        let first = plan.steps.partition_point(|step| step.task < task);
        let step = first + plan.steps[first..].iter().position(|step| step.op == op).unwrap_or(0);
        let last = &flow.last[plan.steps[step].uses[index].span.resource];
        let remembers = &mut flow.inflows[step][index].remembers;
        remembers.extend(cells.into_iter().filter_map(|cell| last[cell.2]));
        remembers.dedup();
    }
    Ok(flow)
}

impl Flow {
    fn follow(&mut self, plan: &mut Plan, step: Step) {
        let number = plan.steps.len();
        let inflows = step.uses.iter().enumerate().map(|(index, one)| {
            let mut inflow = Inflow::default();
            for (_, _, cell) in one.span.cells(plan.resources[one.span.resource].grid().1) {
                let holder = &mut self.last[one.span.resource][cell];
                inflow.starts |= holder.is_none();
                if matches!(one.effect, Effect::Read | Effect::Modify { .. }) {
                    inflow.needs.extend(*holder);
                }
                if one.effect != Effect::Read {
                    inflow.follows.extend(holder.replace((number, index)));
                }
            }
            inflow.needs.dedup();
            inflow.follows.dedup();
            inflow
        });
        let inflows = inflows.collect();
        self.inflows.push(inflows);
        plan.steps.push(step);
    }
}

fn nothing_wrote(plan: &Plan, graph: &Graph, op: Op, task: usize, read: &Use, (mip, layer): (u32, u32)) -> Error {
    let resource = &plan.resources[read.span.resource];
    let (mips, layers) = resource.grid();
    let mut what = format!("'{}'", resource.name);
    if mips > 1 {
        what = format!("mip {mip} of {what}");
    }
    if layers > 1 {
        what = format!("layer {layer} of {what}");
    }
    match graph.passes.get(task) {
        Some(pass) => lower::in_pass(Error::new(format!("it reads {what}, which nothing wrote before it")), pass)
            .note("declare the pass that writes it first, make it persistent, or read last frame's with `:previous()`"),
        None if op == Op::Finish => {
            Error::new("no pass writes graph.output").at(graph.passes.last().and_then(|pass| pass.origin.as_ref()))
        }
        None => Error::new(format!("last frame's {what} is read, but nothing wrote it")).at(&resource.origin),
    }
}
