//! One run of the solver, iteration by iteration, for plots.

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Trace {
    /// `solved`, or why not.
    pub status: String,
    pub objective: f64,
    pub epsilon: f64,
    pub iterates: Vec<Iterate>,
    /// Only for a problem in two variables.
    pub plane: Option<Plane>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Iterate {
    /// Its cost less the best cost known.
    pub gap: f64,
    /// What the proof promises of the gap at this iteration.
    pub bound: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Plane {
    pub axes: [String; 2],
    /// The corners of the feasible set, in order.
    pub polygon: Vec<(f64, f64)>,
    pub central_path: Vec<(f64, f64)>,
    pub iterates: Vec<(f64, f64)>,
}
