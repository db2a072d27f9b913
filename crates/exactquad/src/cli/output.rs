//! Writes results. A file is replaced whole or not at all.

use std::fmt::Display;
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::messages::{Failure, Result};
use super::signals;

const BUFFER_BYTES: usize = 1 << 16;
/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The temporary file that is being written. Dropping it removes the file.
static UNFINISHED: Mutex<Option<TempPath>> = Mutex::new(None);

/// Prints to the file or, without one, to standard output. A closed pipe is no failure.
pub fn print(path: Option<&Path>, content: impl Display) -> Result<()> {
    let write = |out: &mut dyn Write| write!(out, "{content}");
    match path.filter(|path| !is_standard(path)) {
        Some(path) => write_file(path, write),
        None => outcome("standard output", buffered(io::stdout().lock(), write)),
    }
}

/// Prints what need not be UTF-8 to standard output.
pub fn print_bytes(bytes: &[u8]) -> Result<()> {
    outcome("standard output", buffered(io::stdout().lock(), |out| out.write_all(bytes)))
}

/// Replaces the file by what `write` writes. On any failure the old file is left as it was.
pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = Target::of(path).and_then(|target| match target {
        Target::Stream => buffered(File::options().append(true).open(path)?, write),
        Target::File { path, old } => replace(&path, old.as_ref(), write),
    });
    outcome(path.display(), written)
}

/// Finds out before long work that its results could not be saved.
pub fn check_writable(output: Option<&Path>, plot: Option<&Path>) -> Result<()> {
    let mut files = Vec::new();
    for name in [output, plot].into_iter().flatten().filter(|path| !is_standard(path)) {
        let tried = Target::of(name).and_then(|target| {
            let Target::File { path, .. } = target else { return Ok(()) };
            let folder = folder_of(&path).canonicalize()?;
            files.extend(path.file_name().map(|file| folder.join(file)));
            tempfile::tempfile_in(folder).map(drop)
        });
        outcome(name.display(), tried)?;
    }
    match &files[..] {
        [one, other] if one == other => Err(Failure::new("-o and --plot name the same file")),
        _ => Ok(()),
    }
}

/// Whether the path stands for standard input or output.
pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn outcome(name: impl Display, result: io::Result<()>) -> Result<()> {
    let Err(error) = result else { return Ok(()) };
    // The text of other errors may name the temporary file, which would only puzzle.
    let cause = match error.kind() {
        ErrorKind::BrokenPipe => return Ok(()),
        ErrorKind::NotFound => "its folder does not exist".to_owned(),
        kind @ (ErrorKind::PermissionDenied | ErrorKind::IsADirectory) => kind.to_string(),
        _ => error.to_string(),
    };
    Err(Failure::new(format!("cannot write {name}: {cause}")))
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut out)?;
    out.flush()
}

enum Target {
    /// A device, a pipe or an open descriptor, which must not be replaced.
    Stream,
    /// Where the symbolic links end, and what is there now.
    File { path: PathBuf, old: Option<Metadata> },
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        let old = match fs::metadata(path) {
            Ok(old) if old.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            Ok(old) if !old.is_file() => return Ok(Self::Stream),
            Ok(old) => Some(old),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let mut path = path.to_owned();
        for _ in 0..MOST_LINKS {
            let folder = folder_of(&path).canonicalize()?;
            if folder.starts_with("/proc") || folder.starts_with("/dev/fd") {
                return Ok(Self::Stream);
            }
            let Ok(link) = fs::read_link(&path) else { break };
            path = folder.join(link);
        }
        if old.is_some() {
            // Renaming would get round the file's write protection.
            File::options().append(true).open(&path)?;
        }
        Ok(Self::File { path, old })
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn unfinished() -> MutexGuard<'static, Option<TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

fn replace(
    path: &Path,
    old: Option<&Metadata>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    signals::before_dying(|| {
        // The lock is held to the end, so that no other temporary file is begun.
        let mut slot = unfinished();
        drop(slot.take());
        std::mem::forget(slot);
    });
    let file = {
        let mut slot = unfinished();
        // The usual options give a new file the usual permissions.
        let create = |name: &Path| File::create_new(name);
        let temporary =
            tempfile::Builder::new().prefix(".exactquad-").make_in(folder_of(path), create)?;
        let (file, name) = temporary.into_parts();
        *slot = Some(name);
        file
    };
    let written = old
        .map_or(Ok(()), |old| inherit(&file, old))
        .and_then(|()| buffered(&file, write))
        .and_then(|()| file.sync_all());
    let mut slot = unfinished();
    let temporary = slot.take().ok_or(ErrorKind::Interrupted)?;
    written?;
    Ok(temporary.persist(path)?)
}

fn inherit(file: &File, old: &Metadata) -> io::Result<()> {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away; others may still be able to keep its group.
        let _ = fchown(file, Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(file, None, Some(old.gid())));
    }
    file.set_permissions(old.permissions())
}
