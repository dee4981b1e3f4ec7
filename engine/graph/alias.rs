//! Stage 5: places transient resources in shared memory, so that those never alive together overlap.

use std::{cmp::Reverse, ops::Range};

use super::{Plan, Scope};
use crate::common::hash_of;

/// What a device asks of a resource's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Needs {
    pub bytes: u64,
    /// A power of two.
    pub alignment: u64,
    /// A bit for each memory type that will do.
    pub types: u32,
}

/// One allocation. It meets the needs of all that is placed in it.
pub type Heap = Needs;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Placement {
    pub heap: usize,
    pub offset: u64,
    pub bytes: u64,
    /// All that is ever done to this memory, which the resource's first use must wait for.
    pub users: Scope,
    /// Whether another resource has some of it too.
    pub shared: bool,
}

#[derive(Clone, Debug, Default)]
pub struct MemoryPlan {
    pub heaps: Vec<Heap>,
    /// For each resource; `None` unless it is transient.
    pub placements: Vec<Option<Placement>>,
    /// Without aliasing.
    pub transient_bytes: u64,
    /// The lower bound.
    pub peak_live_bytes: u64,
}

struct Item {
    resource: usize,
    needs: Needs,
    life: Range<usize>,
}

impl MemoryPlan {
    /// With sizes worked out from the formats, for when there is no device.
    pub fn estimate(plan: &Plan) -> Self {
        Self::new(plan, 1 << 62, |index| Needs { bytes: plan.resources[index].bytes(), alignment: 1, types: 1 })
    }

    /// No heap is larger than `largest_heap`, unless one resource is.
    pub fn new(plan: &Plan, largest_heap: u64, needs: impl Fn(usize) -> Needs) -> Self {
        let mut groups: Vec<(u32, Vec<Item>)> = Vec::new();
        for (resource, it) in plan.resources.iter().enumerate().filter(|(_, it)| it.is_transient()) {
            let item = Item { resource, needs: needs(resource), life: it.life.clone() };
            match groups.iter_mut().find(|(types, _)| types & item.needs.types != 0) {
                Some((types, items)) => {
                    *types &= item.needs.types;
                    items.push(item);
                }
                None => groups.push((item.needs.types, vec![item])),
            }
        }
        let peak_live_bytes = peak_live_bytes(plan, |index| needs(index).bytes);
        let mut memory = Self { placements: vec![None; plan.resources.len()], peak_live_bytes, ..Self::default() };
        for (types, items) in groups {
            // One address space is packed, then cut into heaps at multiples of this.
            let largest = items.iter().map(|item| item.needs.bytes.next_power_of_two().max(item.needs.alignment));
            let cut = largest.fold(1 << largest_heap.max(1).ilog2(), u64::max);
            let first_heap = memory.heaps.len();
            for (item, address) in items.iter().zip(best_packing(&items, cut, peak_live_bytes)) {
                let (heap, offset, bytes) = (first_heap + (address / cut) as usize, address % cut, item.needs.bytes);
                if memory.heaps.len() <= heap {
                    memory.heaps.resize(heap + 1, Heap { bytes: 0, alignment: 1, types });
                }
                let needs = &mut memory.heaps[heap];
                (needs.bytes, needs.alignment) =
                    (needs.bytes.max(offset + bytes), needs.alignment.max(item.needs.alignment));
                memory.placements[item.resource] =
                    Some(Placement { heap, offset, bytes, users: Scope::default(), shared: false });
                memory.transient_bytes += bytes;
            }
        }
        memory.find_users(plan);
        memory
    }

    pub fn allocated_bytes(&self) -> u64 {
        self.heaps.iter().map(|heap| heap.bytes).sum()
    }

    /// Resources with the very same memory are taken together first, which keeps long chains linear.
    fn find_users(&mut self, plan: &Plan) {
        let mut scopes = vec![Scope::default(); plan.resources.len()];
        for one in plan.steps.iter().flat_map(|step| &step.uses) {
            scopes[one.span.resource] = scopes[one.span.resource].union(one.access.scope().writes_only());
        }
        let mut blocks = std::collections::BTreeMap::<_, (Scope, usize)>::new();
        for (placement, scope) in self.placements.iter().zip(scopes) {
            if let Some(it) = placement {
                let block = blocks.entry((it.heap, it.offset, it.bytes)).or_default();
                *block = (block.0.union(scope), block.1 + 1);
            }
        }
        for it in self.placements.iter_mut().flatten() {
            let before_end = blocks.range((it.heap, 0, 0)..(it.heap, it.offset + it.bytes, 0));
            let overlapping = before_end.filter(|((_, offset, bytes), _)| offset + bytes > it.offset);
            let (users, count) =
                overlapping.fold((Scope::default(), 0), |all, (_, one)| (all.0.union(one.0), all.1 + one.1));
            (it.users, it.shared) = (users, count > 1);
        }
    }
}

pub(super) fn peak_live_bytes(plan: &Plan, bytes: impl Fn(usize) -> u64) -> u64 {
    let mut changes = vec![0i128; plan.steps.len() + 1];
    for (index, resource) in plan.resources.iter().enumerate().filter(|(_, resource)| resource.is_transient()) {
        changes[resource.life.start] += i128::from(bytes(index));
        changes[resource.life.end] -= i128::from(bytes(index));
    }
    changes.into_iter().fold((0, 0), |(live, peak), change| (live + change, peak.max(live + change))).1 as u64
}

/// The problem is NP-hard. Largest first is nearly always good; where it is not, a bounded search shuffles the order.
fn best_packing(items: &[Item], cut: u64, bound: u64) -> Vec<u64> {
    let mut order: Vec<usize> = (0..items.len()).collect();
    order.sort_by_key(|&index| Reverse((items[index].needs.bytes, items[index].life.len())));
    let (mut addresses, mut top) = pack(items, &order, cut);
    let attempts = (4_000_000 / (items.len() * items.len())).min(400);
    for attempt in 0..attempts {
        if top <= bound + bound / 16 {
            break;
        }
        // Whatever sticks out at the top gets an earlier turn.
        let highest = order.iter().position(|&index| addresses[index] + items[index].needs.bytes == top).unwrap_or(0);
        let roll = hash_of(&attempt) as usize;
        let from = if attempt % 2 == 0 { highest } else { (roll >> 16) % order.len() };
        let mut trial = order.clone();
        trial[roll % (from + 1)..=from].rotate_right(1);
        let (trial_addresses, trial_top) = pack(items, &trial, cut);
        if trial_top <= top {
            (order, addresses, top) = (trial, trial_addresses, trial_top);
        }
    }
    addresses
}

/// Gives each item in turn the lowest address that is free for all its life.
fn pack(items: &[Item], order: &[usize], cut: u64) -> (Vec<u64>, u64) {
    let mut addresses = vec![0; items.len()];
    let mut placed: Vec<(&Range<usize>, u64, u64)> = Vec::with_capacity(items.len());
    let mut taken = Vec::new();
    for &index in order {
        let Item { needs, life, .. } = &items[index];
        taken.clear();
        taken.extend(placed.iter().filter(|it| it.0.start < life.end && life.start < it.0.end).map(|it| (it.1, it.2)));
        taken.sort_unstable();
        let mut address = 0;
        for &(start, end) in &taken {
            if address + needs.bytes <= start {
                break;
            }
            address = address.max(end.next_multiple_of(needs.alignment));
            if address % cut + needs.bytes > cut {
                address = address.next_multiple_of(cut);
            }
        }
        addresses[index] = address;
        placed.push((life, address, address + needs.bytes));
    }
    (addresses, placed.iter().map(|it| it.2).max().unwrap_or(0))
}
