//! Files that a packager or a user installs beside the program.

use clap::CommandFactory;
use clap_complete::Shell;
use fiddlehead_show::ProgramName;

use super::args::{Arguments, GeneratedFile};

impl GeneratedFile {
    pub fn text(self, program: ProgramName) -> String {
        let completions = |shell: Shell| {
            let mut bytes = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), program.0, &mut bytes);
            String::from_utf8_lossy(&bytes).into_owned()
        };
        match self {
            Self::Bash => completions(Shell::Bash),
            Self::Zsh => completions(Shell::Zsh),
            Self::Fish => completions(Shell::Fish),
            Self::Powershell => completions(Shell::PowerShell),
            Self::Man => manual(program).unwrap_or_default(),
            Self::Desktop => include_str!("../../assets/fiddlehead.desktop").into(),
            Self::Icon => include_str!("../../assets/fiddlehead.svg").into(),
        }
    }
}

/// One page for everything, where `clap_mangen` would refer to a page for each subcommand.
fn manual(ProgramName(program): ProgramName) -> std::io::Result<String> {
    use std::io::Write;

    let command = Arguments::command().name(program);
    let page = clap_mangen::Man::new(command.clone());
    let mut bytes = Vec::new();
    page.render_title(&mut bytes)?;
    page.render_name_section(&mut bytes)?;
    page.render_synopsis_section(&mut bytes)?;
    page.render_options_section(&mut bytes)?;
    let verbatim = |text: String| {
        text.replace('\\', "\\e")
            .replace('-', "\\-")
            .lines()
            .map(|line| format!("\\&{line}\n"))
            .collect::<String>()
    };
    writeln!(
        bytes,
        ".SH COMMANDS\nThe picture options above apply to screensaver, wallpaper, render, bench and soak too."
    )?;
    for subcommand in command.get_subcommands() {
        let name = format!("{program} {}", subcommand.get_name());
        let is_repeated = |argument: &clap::Arg| {
            command
                .get_arguments()
                .any(|top| top.get_long().is_some() && top.get_long() == argument.get_long())
        };
        let mut own =
            subcommand.clone().bin_name(&name).term_width(76).disable_help_flag(true).mut_args(|argument| {
                let is_hidden = is_repeated(&argument);
                argument.hide(is_hidden)
            });
        write!(bytes, ".SS {name}\n.nf\n{}.fi\n", verbatim(own.render_help().to_string()))?;
    }
    write!(bytes, ".SH EXAMPLES\n.nf\n{}.fi\n", verbatim(super::args::EXAMPLES.replace("Examples:\n", "")))?;
    writeln!(
        bytes,
        ".SH EXIT STATUS\n0 on success, 2 for a mistake in the arguments, and 1 for any other failure."
    )?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
