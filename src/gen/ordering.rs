//! The order in which the sparse L D Lᵀ eliminates the unknowns and rows, and the pattern of L.

use std::collections::BTreeSet;

use crate::problem::{Design, OPEN};

/// A stable order is worth this many times the work of the fastest, and this many products more.
const STABILITY: (usize, usize) = (4, 100_000);

type Graph = Vec<Vec<usize>>;

/// Nodes are numbered in their order of elimination. The entries of L go column by column.
pub struct Factor {
    /// The level of each node.
    pub levels: Vec<usize>,
    pub column_start: Vec<usize>,
    pub rows: Vec<usize>,
    pub columns: Vec<usize>,
    /// The places of the entries row by row, and where each row starts among them.
    pub links: Vec<usize>,
    pub link_start: Vec<usize>,
    /// What each entry starts from: a coefficient of a row, and a term of the cost.
    pub of_rows: Vec<f64>,
    pub of_terms: Vec<f64>,
}

impl Factor {
    pub fn new(design: &Design) -> Self {
        let unknowns = design.unknowns;
        let mut of_rows = Vec::new();
        for (index, row) in design.rows.iter().enumerate() {
            let own = row.iter().filter(|(column, _)| *column < unknowns);
            of_rows.extend(own.map(|&(column, value)| (unknowns + index, column, value)));
        }
        let crossed = design.quadratic.iter().flat_map(|cost| &cost.terms[unknowns..]);
        let of_terms: Vec<_> = crossed.copied().filter(|term| term.2 != 0.0).collect();
        let mut neighbours = vec![Vec::new(); unknowns + design.rows.len()];
        for &(first, second, _) in of_rows.iter().chain(&of_terms) {
            neighbours[first].push(second);
            neighbours[second].push(first);
        }
        neighbours.iter_mut().for_each(|list| list.sort_unstable());

        let (order, neighbours) = stable_order(design, neighbours);
        let mut rank = vec![0; order.len()];
        order.iter().enumerate().for_each(|(count, &node)| rank[node] = count);
        let (mut column_start, mut rows, mut columns) = (vec![0], Vec::new(), Vec::new());
        for (column, &node) in order.iter().enumerate() {
            rows.extend(neighbours[node].iter().map(|&other| rank[other]));
            rows[columns.len()..].sort_unstable();
            columns.resize(rows.len(), column);
            column_start.push(rows.len());
        }
        let [of_rows, of_terms] = [of_rows, of_terms].map(|entries| {
            let mut values = vec![0.0; rows.len()];
            for (first, second, value) in entries {
                let (column, row) = (rank[first].min(rank[second]), rank[first].max(rank[second]));
                let own = &rows[column_start[column]..column_start[column + 1]];
                values[column_start[column] + own.partition_point(|&other| other < row)] = value;
            }
            values
        });
        let mut links: Vec<usize> = (0..rows.len()).collect();
        links.sort_by_key(|&place| rows[place]);
        let link_start =
            (0..=order.len()).map(|row| links.partition_point(|&at| rows[at] < row)).collect();
        let data = design.width() - unknowns;
        let levels = order.iter().map(|&at| if at < unknowns { at } else { at + data }).collect();
        Self { levels, column_start, rows, columns, links, link_start, of_rows, of_terms }
    }
}

/// An equality has next to no pivot of its own. Eliminated early, it swamps the weights of its
/// unknowns, so it waits for those that have a weight: a bound or a curvature.
fn stable_order(design: &Design, graph: Graph) -> (Vec<usize>, Graph) {
    let mut waiters = vec![Vec::new(); graph.len()];
    let fastest = least_degree_first(graph.clone(), &waiters);
    let (unknowns, width) = (design.unknowns, design.width());
    for (unknown, limit) in design.limits[..unknowns].iter().enumerate() {
        let is_curved = design.quadratic.as_ref().is_some_and(|cost| cost.terms[unknown].2 > 0.0);
        if is_curved || limit.lowest > -OPEN || limit.highest < OPEN {
            waiters[unknown].extend(graph[unknown].iter().filter(|&&node| {
                let row = node.checked_sub(unknowns).map(|row| design.limits[width + row]);
                row.is_some_and(|row| row.lowest == row.highest)
            }));
        }
    }
    let stable = least_degree_first(graph, &waiters);
    if products(&stable.1) <= STABILITY.0 * products(&fastest.1) + STABILITY.1 {
        stable
    } else {
        fastest
    }
}

/// About twice the multiplications of a factorisation with these columns.
fn products(columns: &Graph) -> usize {
    columns.iter().map(|column| column.len().pow(2)).sum()
}

/// The minimum-degree order in which each node comes before its waiters, and the neighbours that
/// each had when its turn came.
fn least_degree_first(mut neighbours: Graph, waiters: &Graph) -> (Vec<usize>, Graph) {
    let mut awaited = vec![0; neighbours.len()];
    waiters.iter().flatten().for_each(|&node| awaited[node] += 1);
    let degrees = neighbours.iter().map(Vec::len).zip(0..);
    let mut ready: BTreeSet<_> = degrees.filter(|(_, node)| awaited[*node] == 0).collect();
    let mut order = Vec::new();
    while let Some((_, node)) = ready.pop_first() {
        order.push(node);
        waiters[node].iter().for_each(|&waiter| awaited[waiter] -= 1);
        let clique = neighbours[node].clone();
        for &other in &clique {
            ready.remove(&(neighbours[other].len(), other));
            neighbours[other] = joined(&neighbours[other], &clique, [node, other]);
            ready.extend((awaited[other] == 0).then_some((neighbours[other].len(), other)));
        }
    }
    (order, neighbours)
}

/// The union of two sorted lists, less two nodes.
fn joined(first: &[usize], second: &[usize], without: [usize; 2]) -> Vec<usize> {
    let (mut union, mut i, mut j) = (Vec::with_capacity(first.len() + second.len()), 0, 0);
    while i < first.len() || j < second.len() {
        let own = if i < first.len() { first[i] } else { usize::MAX };
        let other = if j < second.len() { second[j] } else { usize::MAX };
        let next = if own < other { own } else { other };
        i += (own == next) as usize;
        j += (other == next) as usize;
        if next != without[0] && next != without[1] {
            union.push(next);
        }
    }
    union
}
