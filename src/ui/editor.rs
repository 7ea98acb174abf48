//! Runs the user's editor.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

/// The command that opens `path` at `line` in `$VISUAL`, `$EDITOR` or vi. No shell reads it.
pub fn command(path: &Path, line: usize) -> Result<Command, String> {
    let set = |name| std::env::var(name).ok().filter(|value| !value.trim().is_empty());
    let editor = set("VISUAL").or_else(|| set("EDITOR")).unwrap_or_else(|| "vi".into());
    with_editor(&editor, path, line)
}

fn with_editor(editor: &str, path: &Path, line: usize) -> Result<Command, String> {
    let whole = Path::new(editor).is_file().then(|| vec![editor.to_string()]);
    let words = whole.or_else(|| shlex::split(editor)).unwrap_or_default();
    let (program, arguments) =
        words.split_first().ok_or_else(|| format!("$EDITOR is not a command: {editor}"))?;
    // An absolute path cannot be taken for an option.
    let path = std::path::absolute(path).map_err(|cause| format!("{}: {cause}", path.display()))?;
    let mut place = OsString::from(&path);
    place.push(format!(":{line}"));
    let mut command = Command::new(program);
    command.args(arguments);
    match program.rsplit('/').next() {
        Some("code" | "codium") => command.arg("--goto").arg(place),
        Some("subl" | "zed" | "hx") => command.arg(place),
        _ => command.arg(format!("+{line}")).arg(path),
    };
    Ok(command)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_editor_gets_the_line_in_its_own_way() {
        let arguments = |editor| {
            let command = with_editor(editor, Path::new("/a b/$(x).c"), 7).unwrap();
            command.get_args().map(|word| word.to_str().unwrap().to_string()).collect::<Vec<_>>()
        };
        assert_eq!(arguments("emacs -nw"), ["-nw", "+7", "/a b/$(x).c"]);
        assert_eq!(arguments("/bin/code --wait"), ["--wait", "--goto", "/a b/$(x).c:7"]);
        assert!(with_editor("'vi", Path::new("a.c"), 1).is_err());
    }
}
