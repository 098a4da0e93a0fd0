//! The short files of `/proc` and `/sys`.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// The text of such a file. It states no size, so `read_to_string` would take up to twice the system calls.
pub(super) fn read(path: impl AsRef<Path>) -> Option<String> {
    let (mut file, mut buffer, mut bytes) = (File::open(path).ok()?, [0; 2048], Vec::new());
    loop {
        match file.read(&mut buffer) {
            Ok(0) => return String::from_utf8(bytes).ok(),
            Ok(count) => bytes.extend_from_slice(&buffer[..count]),
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => {}
            Err(_) => return None,
        }
    }
}
