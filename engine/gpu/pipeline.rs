//! Pipelines. Viewport, scissor, culling and winding are dynamic.

use std::sync::Arc;

use ash::vk;

use super::{Device, Layout, Owned};
use crate::common::Result;

/// A vertex buffer binding. A stride of 0 gives every vertex the same value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct VertexStream {
    pub binding: u32,
    pub stride: u32,
    pub per_instance: bool,
    /// Location, format and offset.
    pub attributes: Vec<(u32, vk::Format, u32)>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct RasterState {
    pub streams: Vec<VertexStream>,
    pub topology: vk::PrimitiveTopology,
    pub color: Vec<vk::Format>,
    /// The operation, then the source and target factors for colour and for alpha.
    pub blend: Option<(vk::BlendOp, [vk::BlendFactor; 4])>,
    /// The format and test.
    pub depth: Option<(vk::Format, vk::CompareOp)>,
    pub depth_write: bool,
    pub depth_clamp: bool,
    /// The bits of the constant and slope factors.
    pub depth_bias: Option<[u32; 2]>,
    /// 0 counts as 1.
    pub samples: u32,
}

pub struct Pipeline {
    pub(super) handle: Owned<vk::Pipeline>,
    pub(super) bind_point: vk::PipelineBindPoint,
    pub layout: Layout,
}

fn shader_module(device: &Arc<Device>, name: &str, spirv: &[u32]) -> Result<Owned<vk::ShaderModule>> {
    // SAFETY: the SPIR-V comes from shaderc.
    Ok(Owned::new(
        device,
        unsafe { device.raw.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(spirv), None) }?,
        name,
    ))
}

fn stage_info(
    stage: vk::ShaderStageFlags,
    module: &Owned<vk::ShaderModule>,
) -> vk::PipelineShaderStageCreateInfo<'static> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module.raw).name(c"main")
}

impl Pipeline {
    pub fn compute(device: &Arc<Device>, name: &str, layout: Layout, spirv: &[u32]) -> Result<Self> {
        let module = shader_module(device, name, spirv)?;
        let stage = stage_info(vk::ShaderStageFlags::COMPUTE, &module);
        let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout.pipeline.raw);
        // SAFETY: the layout was made from this shader's reflection.
        let made = unsafe { device.raw.create_compute_pipelines(vk::PipelineCache::null(), &[info], None) };
        let handle = Owned::new(device, made.map_err(|(_, code)| code)?[0], name);
        Ok(Self { handle, bind_point: vk::PipelineBindPoint::COMPUTE, layout })
    }

    pub fn raster(
        device: &Arc<Device>,
        name: &str,
        layout: Layout,
        vertex: &[u32],
        fragment: Option<&[u32]>,
        state: &RasterState,
    ) -> Result<Self> {
        let vertex = shader_module(device, name, vertex)?;
        let fragment = fragment.map(|spirv| shader_module(device, name, spirv)).transpose()?;
        let mut stages = vec![stage_info(vk::ShaderStageFlags::VERTEX, &vertex)];
        stages.extend(fragment.iter().map(|module| stage_info(vk::ShaderStageFlags::FRAGMENT, module)));

        let (mut bindings, mut attributes) = (Vec::new(), Vec::new());
        for &VertexStream { binding, stride, per_instance, attributes: ref fields } in &state.streams {
            let input_rate = if per_instance { vk::VertexInputRate::INSTANCE } else { vk::VertexInputRate::VERTEX };
            bindings.push(vk::VertexInputBindingDescription { binding, stride, input_rate });
            for &(location, format, offset) in fields {
                attributes.push(vk::VertexInputAttributeDescription { location, binding, format, offset });
            }
        }
        let input = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(&bindings)
            .vertex_attribute_descriptions(&attributes);
        let assembly = vk::PipelineInputAssemblyStateCreateInfo::default().topology(state.topology);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let [constant, slope] = state.depth_bias.unwrap_or_default().map(f32::from_bits);
        let rasterizer = vk::PipelineRasterizationStateCreateInfo::default()
            .line_width(1.0)
            .depth_clamp_enable(state.depth_clamp)
            .depth_bias_enable(state.depth_bias.is_some())
            .depth_bias_constant_factor(constant)
            .depth_bias_slope_factor(slope);
        let samples = vk::SampleCountFlags::from_raw(state.samples.max(1));
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(samples);
        let (depth_format, test) = state.depth.unwrap_or_default();
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(state.depth.is_some())
            .depth_write_enable(state.depth.is_some() && state.depth_write)
            .depth_compare_op(test);
        let mut target =
            vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA);
        if let Some((operation, [source, destination, source_alpha, destination_alpha])) = state.blend {
            target = target.blend_enable(true).color_blend_op(operation).alpha_blend_op(operation);
            target = target.src_color_blend_factor(source).dst_color_blend_factor(destination);
            target = target.src_alpha_blend_factor(source_alpha).dst_alpha_blend_factor(destination_alpha);
        }
        let targets = vec![target; state.color.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&targets);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&[
            vk::DynamicState::VIEWPORT,
            vk::DynamicState::SCISSOR,
            vk::DynamicState::CULL_MODE,
            vk::DynamicState::FRONT_FACE,
        ]);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(&state.color)
            .depth_attachment_format(depth_format);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&rasterizer)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout.pipeline.raw)
            .push_next(&mut formats);
        // SAFETY: the layout was made from these shaders' reflection, and their interfaces were checked.
        let made = unsafe { device.raw.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None) };
        let handle = Owned::new(device, made.map_err(|(_, code)| code)?[0], name);
        Ok(Self { handle, bind_point: vk::PipelineBindPoint::GRAPHICS, layout })
    }
}
