//! Turns a frame's schedule into commands.

use std::time::{Duration, Instant};

use ash::vk::{self, AttachmentLoadOp as Load, AttachmentStoreOp as Store};

use super::{
    bindings::Binding,
    draw_list::{DrawList, Instance},
    pipelines::INSTANCE_BINDING,
    stage::{Run, Stage},
    targets::Physical,
};
use crate::{
    common::{Filter, Rect, Scalar},
    gpu::{Attachment, Commands, Rendering, Timestamps},
    graph::{Batch, Cull, Effect, Graph, Op, Pass, Raster, Schedule, Scope, Shapes, Span, Step, Target, Use, Work},
};

pub struct Recorder<'a> {
    pub commands: &'a mut Commands,
    pub graph: &'a Graph,
    pub stage: &'a Stage,
    /// The pass whose barriers are left out, to test that validation notices.
    pub unguarded: Option<&'a str>,
}

macro_rules! scoped {
    ($barrier:expr, $source:expr, $target:expr) => {{
        let (source, target): (Scope, Scope) = ($source, $target);
        $barrier
            .src_stage_mask(source.stages)
            .src_access_mask(source.access)
            .dst_stage_mask(target.stages)
            .dst_access_mask(target.access)
    }};
}

impl Recorder<'_> {
    /// Stamps the start, and the end of each pass. Adds the time spent on each pass to `cpu`.
    pub fn record(&mut self, schedule: &Schedule, timestamps: Option<&Timestamps>, cpu: &mut [Duration]) {
        let plan = &self.stage.plan;
        let mut stamps = 0..;
        let mut stamp = |commands: &mut Commands| {
            timestamps.zip(stamps.next()).map(|(pool, index)| commands.timestamp(pool, index))
        };
        timestamps.inspect(|pool| self.commands.reset_timestamps(pool, pool.capacity));
        stamp(self.commands);
        for batches in schedule.batches.chunk_by(|a, b| plan.steps[a.step].task == plan.steps[b.step].task) {
            let started = Instant::now();
            let task = plan.steps[batches[0].step].task;
            let pass = self.graph.passes.get(task);
            self.commands.label(Some(pass.map_or("end of frame", |pass| &pass.name)));
            for batch in batches {
                if pass.is_none_or(|pass| Some(pass.name.as_str()) != self.unguarded) {
                    self.barriers(batch);
                }
                self.step(&plan.steps[batch.step], pass);
            }
            self.commands.label(None);
            if pass.is_some() {
                stamp(self.commands);
                cpu[task] += started.elapsed();
            }
        }
        timestamps.inspect(|pool| self.commands.collect_timestamps(pool, stamps.start));
        self.commands.release_to_host();
    }

    fn barriers(&mut self, batch: &Batch) {
        let memory = batch.handover.map(|(source, target)| scoped!(vk::MemoryBarrier2::default(), source, target));
        let (mut buffers, mut images) = (Vec::new(), Vec::new());
        for barrier in &batch.barriers {
            let Span { resource, mips, layers } = barrier.span.clone();
            match self.stage.targets.get(resource) {
                Physical::Buffer(buffer) => buffers.push(scoped!(buffer.barrier(), barrier.source, barrier.target)),
                Physical::Image(image) => {
                    let change = image.barrier(image.info.range(mips, layers), barrier.from, barrier.to);
                    images.push(scoped!(change, barrier.source, barrier.target));
                }
            }
        }
        self.commands.barrier(memory.as_slice(), &buffers, &images);
    }

    fn step(&mut self, step: &Step, pass: Option<&Pass>) {
        let stage = self.stage;
        match (step.op, pass) {
            (Op::Shade, Some(pass @ Pass { work: Work::Raster(raster), .. })) => self.raster(step, pass, raster),
            (Op::Shade, _) => {
                if let Some(binding) = &stage.bindings.passes[step.task][0] {
                    self.commands.bind_pipeline(&binding.pipeline);
                    self.bind_set(binding, 0);
                    self.commands.dispatch(stage.runs[step.task].groups);
                }
            }
            (Op::Copy, _) => self.copy(&step.uses[0].span, &step.uses[1].span, pass),
            (Op::Zero, _) => step.uses.iter().for_each(|Use { span, .. }| match stage.targets.get(span.resource) {
                Physical::Buffer(buffer) => self.commands.zero_buffer(buffer),
                Physical::Image(image) => {
                    self.commands.zero_image(image, image.info.range(span.mips.clone(), span.layers.clone()))
                }
            }),
            (Op::Readback, _) => {
                let span = &step.uses[0].span;
                let image = stage.targets.image(span.resource);
                self.commands.copy_to_buffer(
                    (image, image.info.part(span.mips.start, span.layers.clone())),
                    0,
                    &stage.readbacks[&step.task],
                );
            }
            (Op::Finish, _) => {}
        }
    }

    fn copy(&mut self, from: &Span, to: &Span, pass: Option<&Pass>) {
        let targets = &self.stage.targets;
        if let Physical::Buffer(source) = targets.get(from.resource) {
            return self.commands.copy_buffer(source, 0, targets.buffer(to.resource), 0, source.size);
        }
        let (source, target) = (targets.image(from.resource), targets.image(to.resource));
        let (flip, filter) = match pass.map(|pass| &pass.work) {
            Some(&Work::Copy { flip, filter, .. }) => (flip, filter),
            _ => ([false; 2], Filter::Linear),
        };
        for (from_mip, to_mip) in from.mips.clone().zip(to.mips.clone()) {
            let (read, written) = (
                (source, source.info.part(from_mip, from.layers.clone())),
                (target, target.info.part(to_mip, to.layers.clone())),
            );
            if source.info.samples > target.info.samples {
                self.commands.resolve_image(read, written);
            } else if self.stage.plan.copies_plainly(from, to, pass) {
                self.commands.copy_image(read, written);
            } else {
                self.commands.blit(read, written, flip, filter == Filter::Linear);
            }
        }
    }

    fn raster(&mut self, step: &Step, pass: &Pass, raster: &Raster) {
        let stage = self.stage;
        let Run { layers, lists, .. } = &stage.runs[step.task];
        let [width, height, _] = stage.plan.size_of(&step.uses[0].span);
        let (colors, rest) = step.uses.split_at(raster.color.len());
        let (resolves, rest) = rest.split_at(raster.resolve.len());
        for &(layer, first_instance) in layers {
            let clear = raster.clear.unwrap_or_default();
            let color: Vec<_> = colors
                .iter()
                .enumerate()
                .map(|(at, one)| attachment(stage, one, resolves.get(at), layer, clear))
                .collect();
            let depth = raster
                .depth
                .map(|_| attachment(stage, &rest[0], raster.depth_resolve.map(|_| &rest[1]), layer, [0.0; 4]));
            self.commands.begin_rendering(&Rendering { size: [width, height], color: &color, depth });
            if let Some(region) = pass.live.region {
                let offset = [region.offset[0].min(width), region.offset[1].min(height)];
                self.commands.scissor(Rect {
                    offset,
                    size: [region.size[0].min(width - offset[0]), region.size[1].min(height - offset[1])],
                });
            }
            let viewpoint = stage.blocks.passes[step.task].viewpoint.as_ref();
            let mirrored = viewpoint.is_some_and(|viewpoint| viewpoint.eyes[layer as usize].mirrored());
            let bindings = &stage.bindings.passes[step.task];
            match (&raster.shapes, bindings.first()) {
                (Shapes::Objects(_), _) => {
                    self.objects(&lists[layer as usize], bindings, raster.cull, mirrored, (layer, first_instance))
                }
                (shapes, Some(Some(binding))) => {
                    self.commands.bind_pipeline(&binding.pipeline);
                    self.bind_set(binding, layer);
                    self.faces(raster.cull, mirrored);
                    match (shapes, raster.indirect) {
                        (Shapes::Fullscreen, _) => self.commands.draw(3, 1),
                        (_, None) => self.commands.draw(pass.live.vertices, pass.live.instances),
                        (_, Some(buffer)) => self
                            .commands
                            .draw_indirect(stage.targets.buffer(stage.plan.span(Target::Buffer(buffer)).resource)),
                    }
                }
                _ => {}
            }
            self.commands.end_rendering();
        }
    }

    fn objects(
        &mut self,
        list: &DrawList,
        bindings: &[Option<Binding>],
        cull: Cull,
        mirrored: bool,
        (layer, first_instance): (u32, u32),
    ) {
        if !list.batches.is_empty() {
            let offset = u64::from(first_instance) * size_of::<Instance>() as u64;
            self.commands.bind_vertices(INSTANCE_BINDING, [(&self.stage.instances.buffer, offset)]);
        }
        let (mut bound, mut mesh, mut faces): (Option<&Binding>, _, _) = (None, None, None);
        for batch in &list.batches {
            let Some(binding) = &bindings[batch.kind] else { continue };
            if bound.is_none_or(|bound| !std::sync::Arc::ptr_eq(&bound.pipeline, &binding.pipeline)) {
                self.commands.bind_pipeline(&binding.pipeline);
            }
            if bound.is_none_or(|bound| bound.signature != binding.signature) {
                self.bind_set(binding, layer);
            }
            bound = Some(binding);
            let wanted = (if binding.two_sided { Cull::None } else { cull }, mirrored != batch.mirrored);
            if faces.replace(wanted) != Some(wanted) {
                self.faces(wanted.0, wanted.1);
            }
            if mesh.replace(batch.mesh.serial) != Some(batch.mesh.serial) {
                self.commands.bind_vertices(0, batch.mesh.streams.map(|offset| (&batch.mesh.buffer, offset)));
                self.commands.bind_indices(&batch.mesh.buffer, batch.mesh.indices);
            }
            for indices in &list.ranges[batch.ranges.clone()] {
                self.commands.draw_indexed(indices.clone(), 0, batch.instances.clone());
            }
        }
    }

    fn bind_set(&mut self, binding: &Binding, layer: u32) {
        let offsets: Vec<_> = binding.offsets.iter().map(|(offset, stride)| offset + layer * stride).collect();
        self.commands.bind_set(&binding.pipeline, &binding.set.descriptors, &offsets);
    }

    fn faces(&mut self, cull: Cull, mirrored: bool) {
        let cull = match cull {
            Cull::None => vk::CullModeFlags::NONE,
            Cull::Back => vk::CullModeFlags::BACK,
            Cull::Front => vk::CullModeFlags::FRONT,
        };
        self.commands.faces(cull, if mirrored { vk::FrontFace::CLOCKWISE } else { vk::FrontFace::COUNTER_CLOCKWISE });
    }
}

fn attachment<'a>(
    stage: &'a Stage,
    target: &Use,
    resolve: Option<&Use>,
    layer: u32,
    clear: [f32; 4],
) -> Attachment<'a> {
    let resource = &stage.plan.resources[target.span.resource];
    let format = stage.targets.image(target.span.resource).info.format;
    let averages = format.scalar() == Scalar::Float && !format.is_depth();
    let mode = if averages { vk::ResolveModeFlags::AVERAGE } else { vk::ResolveModeFlags::SAMPLE_ZERO };
    let color = match format.scalar() {
        Scalar::Float => vk::ClearColorValue { float32: clear },
        Scalar::Int => vk::ClearColorValue { int32: clear.map(|channel| channel as i32) },
        Scalar::Uint => vk::ClearColorValue { uint32: clear.map(|channel| channel as u32) },
    };
    Attachment {
        view: stage.targets.layer_view(&target.span, layer),
        layout: resource.layout(target.access),
        load: match target.effect {
            Effect::Replace => Load::DONT_CARE,
            Effect::Clear => Load::CLEAR,
            Effect::Read | Effect::Modify { .. } => Load::LOAD,
        },
        store: match target.effect {
            Effect::Read => Store::NONE,
            _ if target.stored => Store::STORE,
            _ => Store::DONT_CARE,
        },
        clear: vk::ClearValue { color },
        resolve: resolve.map(|into| (stage.targets.layer_view(&into.span, layer), resource.layout(into.access), mode)),
    }
}
