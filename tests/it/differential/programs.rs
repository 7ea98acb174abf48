//! Small annotated programs whose claims are known to be true or false.
//!
//! A program is a chain of stages. Each adds a constant to `v` through some feature of C or ACSL,
//! and is followed by an assertion of the sum so far. A planted fault makes one stage add one more
//! than it claims, so exactly the claims from there on are false.

use std::fmt::Write;

/// The text before the function and the text in it. `@` stands for the stage's name, `#` for what
/// it really adds and `$` for what it claims to add.
struct Feature {
    before: &'static str,
    code: &'static str,
    /// The globals that it writes.
    writes: &'static str,
    /// Its own claims that the fault makes false.
    claims: &'static [&'static str],
    /// WP's model of memory hides the fault, so a false claim may rest on a listed assumption.
    is_hidden: bool,
}

const fn plain(before: &'static str, code: &'static str) -> Feature {
    Feature { before, code, writes: "", claims: &[], is_hidden: false }
}

const FEATURES: [Feature; 16] = [
    plain("", "{ int v0 = v; /*% loop invariant @_sum: 0 <= i <= # && v == v0 + i; loop assigns i, v; loop variant # - i; */ for (int i = 0; i < #; i++) v++; }"),
    plain("", "{ int v0 = v, i = 0; /*% loop invariant 0 <= i < # && v == v0 + i; loop assigns i, v; */ do { v++; if (++i < #) continue; break; } while (1); }"),
    Feature {
        claims: &["@.adds"],
        ..plain("/*% requires 0 <= a < 999; assigns \\nothing; ensures adds: \\result == a + $; */\nstatic int @(int a) { return a + #; }", "v = @(v);")
    },
    Feature {
        claims: &["@.adds"],
        ..plain("/*% requires \\valid(p) && 0 <= *p < 999; assigns *p; ensures adds: *p == \\old(*p) + $; */\nvoid @(int *p) { *p += #; }", "{ int w = v; @(&w); v = w; }")
    },
    Feature {
        claims: &["@.large"],
        ..plain(
            "/*% requires -9 < a < 999; assigns \\nothing; behavior small: assumes a < 0; ensures \\result == 0;\n behavior large: assumes a >= 0; ensures large: \\result == a + $; complete behaviors; */\nint @(int a) { return a < 0 ? 0 : a + #; }",
            "v = @(v);",
        )
    },
    plain("", "{ int a[2] = {v, #}; int *p = a; v = p[0] + *(p + 1); }"),
    plain("typedef struct { int v; struct { char step; } inner; } @;", "{ @ s = {v, {#}}; v = s.v + s.inner.step; }"),
    plain("union @ { int whole; char part; };", "{ union @ u; u.whole = v + #; v = u.whole; }"),
    plain("~define @(a) ((a) + #)", "v = @(v);"),
    plain("enum { @ = # };", "switch (v & 1) { case 0: v += @; break; default: goto @_odd; }\n if (0) { @_odd: v += @; }"),
    plain("", "{ int step = 7; { int step = #; /*% assert \\forall integer step_0; step_0 < step ==> step_0 < 9; */ v += step; } }"),
    Feature {
        claims: &["@"],
        ..plain("/*% ghost /% requires a >= 0; assigns \\nothing; ensures a + # == a + $; %/ void @(int a) {} */", "/*% ghost int @_old = v; @(v); */ v += #; /*% assert v == @_old + $; */")
    },
    plain("const int @ = #;", "v += @;"),
    plain("struct @ { char bytes[#]; };", "v += (int)sizeof(struct @);"),
    Feature { is_hidden: true, ..plain("union @ { int one; int other; };", "{ union @ u; u.one = $; u.other = #; v += u.one; }") },
    Feature {
        is_hidden: true,
        writes: "@_cell",
        ..plain("int @_cell;\n/*% assigns \\nothing; ensures \\valid(\\result); */ int *@(void) { return &@_cell; }", "{ int *p = @(); @_cell = $; *p = #; v += @_cell; }")
    },
];

#[derive(Clone)]
pub struct Program {
    pub name: String,
    /// Each feature with what it claims to add.
    stages: Vec<(usize, usize)>,
    /// The stage at which a fault can be planted.
    weak: usize,
    pub is_faulty: bool,
}

impl Program {
    pub fn new(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let count = random.usize(2..=4);
        let stages = (0..count).map(|_| (random.usize(..FEATURES.len()), random.usize(1..=4))).collect();
        Self { name: format!("p{seed}"), stages, weak: random.usize(..count), is_faulty: seed % 2 == 1 }
    }

    fn fill(&self, stage: usize, template: &str) -> String {
        let claimed = self.stages[stage].1;
        let added = claimed + usize::from(self.is_faulty && stage == self.weak);
        let text = template.replace('@', &format!("{}_s{stage}", self.name));
        let text = text.replace('#', &added.to_string()).replace('$', &claimed.to_string());
        text.replace("*%", "*@").replace("/%", "/@").replace("%/", "@/").replace('~', "#")
    }

    /// The text for a header, and the function.
    pub fn texts(&self) -> (String, String) {
        let (mut header, mut body, mut sum) = (String::new(), String::new(), 0);
        for (stage, &(feature, claimed)) in self.stages.iter().enumerate() {
            sum += claimed;
            writeln!(header, "{}", self.fill(stage, FEATURES[feature].before)).unwrap();
            writeln!(body, "  {}\n  /*@ assert after{stage}: v == x + {sum}; */", self.fill(stage, FEATURES[feature].code)).unwrap();
        }
        let frame = if self.features().all(|own| own.writes.is_empty()) { "assigns \\nothing;" } else { "" };
        let contract = format!("requires 0 <= x <= 20; {frame} ensures sum: \\result == x + {sum};");
        (header, format!("/*@ {contract} */\nint {}(int x) {{\n  int v = x;\n{body}  return v;\n}}\n", self.name))
    }

    fn features(&self) -> impl Iterator<Item = &Feature> {
        self.stages.iter().map(|&(feature, _)| &FEATURES[feature])
    }

    /// Its proof may rest on an assumption about memory.
    pub fn may_assume(&self) -> bool {
        self.features().any(|feature| feature.is_hidden)
    }

    pub fn false_claims(&self) -> Vec<String> {
        let own = FEATURES[self.stages[self.weak].0].claims.iter().map(|id| self.fill(self.weak, id));
        let later = (self.weak..self.stages.len()).map(|stage| format!("{}.after{stage}", self.name));
        own.chain(later).chain([format!("{}.sum", self.name)]).filter(|_| self.is_faulty).collect()
    }
}
