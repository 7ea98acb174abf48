//! The one table of keys. Input, the key bar, the split menu and the help all read it.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};

use super::choices::View;
use super::choices::Way;
use super::cursor::Move;
use super::field::Edit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Move(Move),
    Left,
    Right,
    Toggle,
    More,
    Less,
    Scroll(Move),
    Enter,
    Back,
    Show(View),
    NextView(isize),
    Search,
    NextRed(isize),
    Filter,
    AssumptionsOfNode,
    Editor,
    EditTarget,
    Reprove,
    ReproveAll,
    Split,
    Refine(Way),
    /// The step at this position among those that a diagnosis offers.
    Try(usize),
    Sequent,
    Write,
    Stop,
    Undo,
    Redo,
    Remove,
    Prune,
    Promote,
    Run,
    Edit(Edit),
    NextSlot(isize),
    Redraw,
    Suspend,
    Quit,
}

/// Where a key works. The state of the screen gives a list of these, and the first match wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    Node,
    Tree,
    Views,
    Moving,
    Menu,
    Diagram,
    Lists,
    Steps,
    Run,
    Dialog,
    Arguments,
    Formula,
    Typing,
    Always,
}

impl Scope {
    pub fn title(self) -> &'static str {
        match self {
            Self::Node => "The selected node",
            Self::Tree => "Tree",
            Self::Views => "In every view",
            Self::Moving => "Moving",
            Self::Menu => "Split menu",
            Self::Diagram => "Diagram",
            Self::Lists => "Assumptions, steps and time",
            Self::Steps => "Steps",
            Self::Run => "Run",
            Self::Dialog => "In a dialog",
            Self::Arguments => "Choosing arguments",
            Self::Formula => "Typing a formula",
            Self::Typing => "In a text field",
            Self::Always => "Anywhere",
        }
    }
}

pub struct Binding {
    pub scope: Scope,
    /// Names as [`name`] gives them, with spaces between. The key bar shows the first.
    pub keys: &'static str,
    pub action: Action,
    /// Its word in the key bar, if it has a place there.
    pub hint: &'static str,
    pub help: &'static str,
}

const fn bind(
    scope: Scope,
    keys: &'static str,
    action: Action,
    hint: &'static str,
    help: &'static str,
) -> Binding {
    Binding { scope, keys, action, hint, help }
}

#[rustfmt::skip]
pub const BINDINGS: &[Binding] = {
    use Action as A;
    use Scope::*;
    &[
    bind(Node, "s", A::Split, "split", "Split it into lemmas, or assume it"),
    bind(Node, "a", A::Refine(Way::Auto), "auto", "Find the steps that close it"),
    bind(Node, "7", A::Try(0), "", "Try the first step that its diagnosis offers"),
    bind(Node, "8", A::Try(1), "", "Try the second"),
    bind(Node, "9", A::Try(2), "", "Try the third"),
    bind(Node, "0", A::Try(3), "", "Try the fourth"),
    bind(Node, "p", A::Sequent, "prover's text", "Show its goal as the prover got it, or in your terms again"),
    bind(Node, "n", A::NextRed(1), "next red", "Go to the next red node"),
    bind(Node, "N", A::NextRed(-1), "", "Go to the previous red node"),
    bind(Node, "d", A::Show(View::Diagram), "diagram", "Draw its tree in boxes and lines"),
    bind(Node, "v", A::Show(View::Source), "source", "View its source"),
    bind(Node, "e", A::Editor, "edit", "Open $EDITOR at its line"),
    bind(Node, "A", A::AssumptionsOfNode, "", "List what it rests on"),
    bind(Node, "r", A::Reprove, "re-prove", "Prove it again, without the cache"),
    bind(Node, "P", A::Promote, "", "Copy a proved lemma to your library"),
    bind(Tree, "Enter", A::Enter, "open", "Show the details on the whole screen"),
    bind(Tree, "Space", A::Toggle, "", "Fold or unfold"),
    bind(Tree, "+ =", A::More, "", "Unfold all below"),
    bind(Tree, "-", A::Less, "", "Fold everything"),
    bind(Tree, "f", A::Filter, "failures", "Show only what is not proved, or all again"),
    bind(Views, "x", A::Stop, "stop", "Stop a search"),
    bind(Views, "w", A::Write, "write", "Write the steps into your sources, after showing the diff"),
    bind(Views, "u", A::Undo, "undo", "Undo the last step"),
    bind(Views, "U Ctrl-R", A::Redo, "", "Redo it"),
    bind(Views, "/", A::Search, "search", "Find a node by name or statement"),
    bind(Views, "E", A::EditTarget, "edit target", "Open $EDITOR on the target, such as the problem file"),
    bind(Views, "R", A::ReproveAll, "", "Prove everything again, without the cache"),
    bind(Views, "1", A::Show(View::Tree), "", "Tree"),
    bind(Views, "2", A::Show(View::Diagram), "", "Diagram"),
    bind(Views, "3", A::Show(View::Audit), "", "Assumptions, counterexamples and warnings"),
    bind(Views, "4", A::Show(View::Steps), "", "Recorded steps"),
    bind(Views, "5", A::Show(View::Time), "", "Where the time goes"),
    bind(Views, "6", A::Show(View::Run), "", "The solver's last run"),
    bind(Views, "Tab", A::NextView(1), "", "Next view"),
    bind(Views, "Shift-Tab", A::NextView(-1), "", "Previous view"),
    bind(Views, "J", A::Scroll(Move::Down), "", "Scroll the side pane down"),
    bind(Views, "K", A::Scroll(Move::Up), "", "Scroll the side pane up"),
    bind(Views, "Esc", A::Back, "back", "Back to the tree"),
    bind(Views, "?", A::Show(View::Help), "help", "Help"),
    bind(Views, "q", A::Quit, "quit", "Quit"),
    bind(Moving, "Down j", A::Move(Move::Down), "", "Down"),
    bind(Moving, "Up k", A::Move(Move::Up), "", "Up"),
    bind(Moving, "Left h", A::Left, "", "Fold, or go to the parent; scroll left"),
    bind(Moving, "Right l", A::Right, "", "Unfold, or go to the first child; scroll right"),
    bind(Moving, "PageDown", A::Move(Move::PageDown), "", "A page down"),
    bind(Moving, "PageUp", A::Move(Move::PageUp), "", "A page up"),
    bind(Moving, "Home g", A::Move(Move::First), "", "To the top"),
    bind(Moving, "End G", A::Move(Move::Last), "", "To the bottom"),
    bind(Menu, "u", A::Refine(Way::Use), "", "Use a library lemma"),
    bind(Menu, "p", A::Refine(Way::Apply), "", "Apply a lemma to arguments"),
    bind(Menu, "l", A::Refine(Way::Lemma), "", "State a new lemma"),
    bind(Menu, "t", A::Refine(Way::Assert), "", "State an assertion"),
    bind(Menu, "c", A::Refine(Way::Parts), "", "Split a conjunction into its parts"),
    bind(Menu, "d", A::Refine(Way::Unfold), "", "Unfold a predicate into its definition"),
    bind(Menu, "m", A::Refine(Way::Middle), "", "Go through a middle term"),
    bind(Menu, "i", A::Refine(Way::Cases), "", "Distinguish two cases"),
    bind(Menu, "n", A::Refine(Way::Invariant), "", "Give a loop an invariant"),
    bind(Menu, "s", A::Refine(Way::LoopAssigns), "", "Say what a loop assigns"),
    bind(Menu, "v", A::Refine(Way::Variant), "", "Give a loop a variant"),
    bind(Menu, "r", A::Refine(Way::Induction), "", "Reason by induction"),
    bind(Menu, "e", A::Refine(Way::Witness), "", "Name a witness for an \\exists"),
    bind(Menu, "o", A::Refine(Way::Instantiate), "", "State one instance of a \\forall"),
    bind(Menu, "w", A::Refine(Way::Assume), "", "Assume it, with a reason"),
    bind(Menu, "a", A::Refine(Way::Auto), "", "Auto: find the steps that close it"),
    bind(Diagram, "+ =", A::More, "deeper", "Draw one level more"),
    bind(Diagram, "-", A::Less, "shallower", "Draw one level less"),
    bind(Lists, "Enter", A::Enter, "go to", "Show it in the tree"),
    bind(Steps, "d Delete", A::Remove, "remove", "Remove the step"),
    bind(Steps, "w", A::Write, "", "Write only this step into your sources"),
    bind(Steps, "p", A::Prune, "prune", "Remove the steps that the proof does not need"),
    bind(Steps, "P", A::Promote, "promote", "Copy the step's lemma to your library"),
    bind(Run, "r", A::Run, "run again", "Compile and run the solver again"),
    bind(Dialog, "Enter", A::Enter, "accept", "Accept"),
    bind(Dialog, "Esc", A::Back, "cancel", "Cancel"),
    bind(Dialog, "Down Ctrl-N", A::Move(Move::Down), "", "Next choice"),
    bind(Dialog, "Up Ctrl-P", A::Move(Move::Up), "", "Previous choice"),
    bind(Arguments, "Tab", A::NextSlot(1), "next argument", "Next argument"),
    bind(Arguments, "Shift-Tab", A::NextSlot(-1), "", "Previous argument"),
    bind(Formula, "Ctrl-O", A::Editor, "$EDITOR", "Write it in $EDITOR"),
    bind(Typing, "Left", A::Edit(Edit::Left), "", "A character left"),
    bind(Typing, "Right", A::Edit(Edit::Right), "", "A character right"),
    bind(Typing, "Home Ctrl-A", A::Edit(Edit::Start), "", "To the start"),
    bind(Typing, "End Ctrl-E", A::Edit(Edit::End), "", "To the end"),
    bind(Typing, "Backspace Ctrl-H", A::Edit(Edit::Backspace), "", "Delete the character before"),
    bind(Typing, "Delete", A::Edit(Edit::Delete), "", "Delete this character"),
    bind(Typing, "Ctrl-W", A::Edit(Edit::Word), "", "Delete the word before"),
    bind(Typing, "Ctrl-U", A::Edit(Edit::Clear), "", "Delete all before"),
    bind(Always, "Ctrl-L", A::Redraw, "", "Redraw the screen"),
    bind(Always, "Ctrl-Z", A::Suspend, "", "Suspend"),
    bind(Always, "Ctrl-C", A::Quit, "", "Quit"),
    ]
};

pub fn in_scope(scope: Scope) -> impl Iterator<Item = &'static Binding> {
    BINDINGS.iter().filter(move |binding| binding.scope == scope)
}

pub fn lookup(scopes: &[Scope], key: KeyEvent) -> Option<Action> {
    let name = name(key);
    let mut bindings = scopes.iter().flat_map(|&scope| in_scope(scope));
    bindings.find(|binding| binding.keys.split(' ').any(|key| key == name)).map(|b| b.action)
}

/// The first key of an action, for a message that mentions it.
pub fn key_of(action: Action) -> &'static str {
    BINDINGS.iter().find(|binding| binding.action == action).map_or("", Binding::key)
}

impl Binding {
    pub fn key(&self) -> &'static str {
        self.keys.split(' ').next().unwrap_or_default()
    }
}

fn name(key: KeyEvent) -> String {
    match key.code {
        KeyCode::Char(c) if key.modifiers.contains(KeyModifiers::CONTROL) => {
            format!("Ctrl-{}", c.to_ascii_uppercase())
        }
        KeyCode::Char(' ') => "Space".into(),
        KeyCode::Char(c) => c.into(),
        KeyCode::BackTab => "Shift-Tab".into(),
        code => format!("{code:?}"),
    }
}
