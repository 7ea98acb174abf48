//! Goals that the user has assumed. Frama-C proves such a goal from an `admit` that repeats it,
//! but it must show white, not green.

use super::{Ix, Kind, Node, Status};

#[derive(Clone, Debug, PartialEq)]
pub struct Assumed {
    pub goal: String,
    pub reason: String,
    /// The ids of the `admit` clauses that stand for it in the sources.
    pub admits: Vec<String>,
}

/// The nodes with each assumed goal in place of its `admit` clauses.
pub fn assume(mut nodes: Vec<Node>, assumed: &[Assumed]) -> Vec<Node> {
    let mut heirs: Vec<Option<Vec<Ix>>> = vec![None; nodes.len()];
    for Assumed { goal, reason, admits } in assumed {
        let Some(found) = nodes.iter().position(|node| node.id == *goal) else { continue };
        let is_meant = |&ix: &Ix| match nodes[found].kind {
            Kind::Function => nodes[ix].owner == Some(found) && nodes[ix].kind == Kind::Contract,
            _ => ix == found,
        };
        let goals: Vec<Ix> = (0..nodes.len()).filter(is_meant).collect();
        let mut notes = vec![format!("Assumed by a step: {reason}")];
        let mut own = Status::Assumed;
        for (ix, admit) in nodes.iter().enumerate().filter(|(_, node)| admits.contains(&node.id)) {
            heirs[ix] = Some(goals.clone()).filter(|goals| !goals.is_empty());
            if admit.own == Status::Vacuous {
                own = Status::Vacuous;
                notes.extend(admit.notes.iter().cloned());
            }
        }
        for ix in goals {
            let Node { id, kind, place, text, owner, .. } = nodes[ix].clone();
            let notes = notes.clone();
            nodes[ix] = Node { place, text, owner, notes, exact: true, ..Node::new(id, kind, own) };
        }
    }
    if heirs.iter().all(Option::is_none) {
        return nodes;
    }
    let kept: Vec<Ix> = (0..nodes.len()).filter(|&ix| heirs[ix].is_none()).collect();
    let moved = |ix: Ix| kept.binary_search(&ix).ok();
    let renumber = |(ix, mut node): (Ix, Node)| {
        moved(ix)?;
        let uses = node
            .uses
            .iter()
            .flat_map(|used| heirs[*used].as_deref().unwrap_or(std::slice::from_ref(used)));
        let mut uses: Vec<Ix> = uses.copied().filter_map(moved).collect();
        uses.sort_unstable();
        uses.dedup();
        node.uses = uses.into();
        node.owner = node.owner.and_then(moved);
        Some(node)
    };
    nodes.into_iter().enumerate().filter_map(renumber).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_used_the_admit_uses_the_goal() {
        let node =
            |id, own, uses: &[Ix]| Node { uses: uses.into(), ..Node::new(id, Kind::Lemma, own) };
        let nodes = vec![
            node("admit", Status::Assumed, &[]),
            node("goal", Status::Proved, &[0]),
            node("user", Status::Proved, &[0]),
        ];
        let step =
            Assumed { goal: "goal".into(), reason: "why".into(), admits: vec!["admit".into()] };
        let nodes = assume(nodes, &[step]);
        let read: Vec<_> = nodes.iter().map(|node| (&*node.id, node.own, &node.uses[..])).collect();
        assert_eq!(read, [("goal", Status::Assumed, &[][..]), ("user", Status::Proved, &[0])]);
        assert_eq!(nodes[0].notes, ["Assumed by a step: why"]);
    }
}
