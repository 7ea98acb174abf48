//! A typical size for each level, so that the search does not depend on the user's units.
//!
//! Ruiz's passes bring the largest of each row and column to 1. They start from the user's units,
//! unless those are far apart. Then the logarithms of the units are first fitted so that all
//! coefficients, limits and costs come near 1, as Curtis and Reid do. That fit ignores the user's
//! units altogether, but small coefficients and long chains of rows mislead it.

use super::{Design, OPEN};

const FITTING_PASSES: usize = 24;
/// After this many passes, a number that is far from the fit pulls no harder than [`OUTLIER`].
const PLAIN_PASSES: usize = 8;
const OUTLIER: f64 = 2.0;
const RUIZ_PASSES: usize = 3;
const LONE_RUIZ_PASSES: usize = 10;
/// The spread from which the user's own units are no guide.
const WIDE: f64 = 1e4;
/// A limit this large says that there is none, and nothing of the scale.
const DISTANT: f64 = 1e15;

/// Asks that `log + factor * fit[own] - fit[other]` be 0.
struct Wish {
    log: f64,
    factor: f64,
    own: usize,
    other: usize,
}

pub(super) fn of(design: &Design) -> Vec<f64> {
    let mut units = vec![1.0; design.limits.len()];
    (0..LONE_RUIZ_PASSES).for_each(|_| balance(design, &mut units));
    if spread(design, &units) > WIDE {
        units = fitted(design);
        (0..RUIZ_PASSES).for_each(|_| balance(design, &mut units));
    }
    units.iter().map(|unit| unit.log2().round().clamp(-120.0, 120.0).exp2()).collect()
}

/// The most by which two units differ, or two curvatures' roots in those units.
fn spread(design: &Design, units: &[f64]) -> f64 {
    let diagonal = design.quadratic.iter().flat_map(|cost| &cost.terms[..design.unknowns]);
    let roots = diagonal.map(|term| term.2.sqrt() * units[term.0]).filter(|root| root.is_normal());
    ratio_of_ends(units.iter().copied()).max(ratio_of_ends(roots))
}

fn ratio_of_ends(values: impl Iterator<Item = f64>) -> f64 {
    let (low, high) = values.fold((f64::MAX, 0.0), |ends, it| (it.min(ends.0), it.max(ends.1)));
    high / low
}

fn fitted(design: &Design) -> Vec<f64> {
    let levels = design.limits.len();
    let wishes = wishes(design);
    // Three more follow the levels: the number 1, which stays, the linear cost and the quadratic.
    let mut involved = vec![Vec::new(); levels + 3];
    for wish in &wishes {
        involved[wish.own].push(wish);
        involved[wish.other].push(wish);
    }
    let mut fit = vec![0.0; levels + 3];
    for pass in 0..FITTING_PASSES {
        let most = if pass < PLAIN_PASSES { f64::INFINITY } else { OUTLIER };
        for at in (0..levels + 3).rev().filter(|&at| at != levels && !involved[at].is_empty()) {
            let mut sum = 0.0;
            for wish in &involved[at] {
                let miss = wish.log + wish.factor * fit[wish.own] - fit[wish.other];
                sum += (if wish.own == at { -miss / wish.factor } else { miss }).clamp(-most, most);
            }
            fit[at] += sum / involved[at].len() as f64;
        }
    }
    fit[..levels].iter().map(|log| log.exp()).collect()
}

fn wishes(design: &Design) -> Vec<Wish> {
    let (width, one) = (design.width(), design.limits.len());
    let data: Vec<f64> = design.defaults().into_iter().chain(design.constants.clone()).collect();
    let mut wishes = Vec::new();
    let mut wish = |value: f64, factor, own, other| {
        if value.is_normal() && value.abs() < OPEN {
            wishes.push(Wish { log: value.abs().ln(), factor, own, other });
        }
    };
    for (index, row) in design.rows.iter().enumerate() {
        for &(column, value) in row {
            match column.checked_sub(design.unknowns) {
                None => wish(value, 1.0, column, width + index),
                Some(at) => wish(value * data[at], 1.0, one, width + index),
            }
        }
    }
    for (level, limit) in design.limits.iter().enumerate() {
        let near =
            [limit.lowest, limit.highest].map(f64::abs).into_iter().filter(|it| *it < DISTANT);
        wish(near.fold(0.0, f64::max), 1.0, one, level);
    }
    for (unknown, price) in design.prices.iter().enumerate() {
        wish(data[price - design.unknowns], 1.0, unknown, one + 1);
    }
    if let Some(cost) = &design.quadratic {
        cost.terms[..design.unknowns].iter().for_each(|term| wish(term.2, 2.0, term.0, one + 2));
    }
    wishes
}

fn balance(design: &Design, units: &mut [f64]) {
    let (width, mut largest) = (design.width(), vec![0.0f64; units.len()]);
    for (index, row) in design.rows.iter().enumerate() {
        for &(column, value) in row.iter().filter(|(column, _)| *column < design.unknowns) {
            let scaled = value.abs() * units[column] / units[width + index];
            largest[column] = largest[column].max(scaled);
            largest[width + index] = largest[width + index].max(scaled);
        }
    }
    for (level, most) in largest.into_iter().enumerate().filter(|(_, most)| most.is_normal()) {
        units[level] *= most.powf(if level < width { -0.5 } else { 0.5 });
    }
}
