//! What Windows asks of a screensaver: its arguments, and that it is a program with no console.

/// A window's handle, as Windows writes it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct WindowId(pub u64);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SaverRequest {
    Save,
    /// In this window.
    Preview(WindowId),
    /// In a window that this one owns.
    Settings(Option<WindowId>),
}

impl SaverRequest {
    /// `None` if the arguments are not the contract's.
    pub fn read(arguments: &[String]) -> Option<Self> {
        let line = arguments.join(" ").to_lowercase();
        let (letter, handle) = line.trim().strip_prefix(['/', '-'])?.split_at_checked(1)?;
        let handle = handle.trim_start_matches([':', ' ']);
        let window = if handle.is_empty() { None } else { Some(WindowId(handle.parse().ok()?)) };
        match letter {
            "s" => Some(Self::Save),
            "p" => window.map(Self::Preview),
            "c" => Some(Self::Settings(window.filter(|window| window.0 != 0))),
            _ => None,
        }
    }
}

/// Changes a program's subsystem from the console to the GUI, which is all that sets a `.scr` apart from an `.exe`.
/// `None` if the bytes are no Windows program.
pub fn without_console(mut program: Vec<u8>) -> Option<Vec<u8>> {
    /// Where the file says where its header is, and where in that the subsystem is.
    const HEADER_POINTER: usize = 0x3c;
    const SUBSYSTEM: usize = 92;
    const GUI: u16 = 2;

    let header = u32::from_le_bytes(*program.get(HEADER_POINTER..)?.first_chunk()?);
    let header = program.get_mut(header as usize..).filter(|header| header.starts_with(b"PE\0\0"))?;
    *header.get_mut(SUBSYSTEM..)?.first_chunk_mut()? = GUI.to_le_bytes();
    Some(program)
}

#[cfg(test)]
mod tests {
    use super::{SaverRequest::*, *};

    #[test]
    fn letters_come_in_either_case_and_a_handle_after_a_space_or_a_colon() {
        let window = WindowId(4_294_901_778);
        for (line, request) in [
            ("/s", Some(Save)),
            ("-S", Some(Save)),
            ("/p 4294901778", Some(Preview(window))),
            ("-P:4294901778", Some(Preview(window))),
            ("/c", Some(Settings(None))),
            ("/c:0", Some(Settings(None))),
            ("/C:4294901778", Some(Settings(Some(window)))),
            ("/p", None),
            ("/srv/plants.l", None),
            ("--seed 3", None),
            ("-h", None),
            ("/é", None),
        ] {
            assert_eq!(
                SaverRequest::read(&line.split(' ').map(String::from).collect::<Vec<_>>()),
                request,
                "{line}"
            );
        }
    }

    #[test]
    fn only_the_subsystem_of_a_windows_program_changes() {
        // The signature, 20 bytes of file header, and 68 of the optional header come before it.
        let program = |subsystem: u8| {
            [&[0; 0x3c][..], &[0x40, 0, 0, 0], b"PE\0\0", &[7; 20 + 68], &[subsystem, 0, 9]].concat()
        };
        assert_eq!(without_console(program(3)), Some(program(2)));
        assert_eq!([without_console(vec![0; 200]), without_console(program(3)[..100].into())], [None, None]);
    }
}
