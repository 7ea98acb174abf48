//! `lemmatree completions` and `lemmatree man`.

use clap::Command;
use clap_complete::Shell;
use clap_mangen::Man;

use super::output;
use crate::error::{Error, Exit, Result};

/// Appended to `--help`, and a section of the man page.
pub const EPILOGUE: &str = "\
Exit codes:
  0  Everything asked for is proved, or solved
  1  Something is not proved, vacuous or not solved, or the lock check failed
  2  Bad input or usage
  3  A tool is missing or broken

Environment:
  LEMMATREE_CACHE     The cache folder [default: lemmatree in the user's cache folder]
  LEMMATREE_CACHE_MB  Its size limit [default: 500]
  LEMMATREE_PATIENCE  Seconds that a tool may be idle before it counts as hung [default: 20]
  LEMMATREE_TOOLS     Where `doctor --install` has opam build the tools, which then come first
                      on the PATH [default: ~/.local/share/lemmatree/opam]
  LEMMATREE_OPAM_REPOSITORY  A mirror of opam's packages, for `doctor --install`
  CC, EDITOR, NO_COLOR, TMPDIR  As usual";

pub fn completions(shell: Shell, mut command: Command) -> Result<Exit> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "lemmatree", &mut script);
    output::raw(&String::from_utf8_lossy(&script)).map(|()| Exit::Success)
}

/// One page, with a section for each command.
pub fn man(mut command: Command) -> Result<Exit> {
    command.build();
    let mut page = Vec::new();
    let mut render = || -> std::io::Result<()> {
        Man::new(command.clone()).render(&mut page)?;
        for sub in
            command.get_subcommands().filter(|sub| !sub.is_hide_set() && sub.get_name() != "help")
        {
            let (man, mut part) = (Man::new(sub.clone()), Vec::new());
            man.render_synopsis_section(&mut part)?;
            man.render_description_section(&mut part)?;
            man.render_options_section(&mut part)?;
            page.extend(format!(".SH \"LEMMATREE {}\"\n", sub.get_name().to_uppercase()).bytes());
            page.extend(String::from_utf8_lossy(&part).replace(".SH ", ".SS ").bytes());
        }
        Ok(())
    };
    render().map_err(|cause| Error::Input(cause.to_string()))?;
    output::raw(&String::from_utf8_lossy(&page)).map(|()| Exit::Success)
}
