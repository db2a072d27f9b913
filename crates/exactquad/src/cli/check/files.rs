//! Which files an argument of `check` stands for.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::cli::messages::{Failure, Result};

pub struct Files {
    excluded: Gitignore,
    seen: HashSet<PathBuf>,
}

impl Files {
    pub fn new(patterns: &[String]) -> Result<Self> {
        let refusal = |error: ignore::Error| Failure::new(format!("--exclude: {error}"));
        let mut builder = GitignoreBuilder::new("");
        for pattern in patterns {
            builder.add_line(None, pattern.trim_start_matches("./")).map_err(refusal)?;
        }
        Ok(Self { excluded: builder.build().map_err(refusal)?, seen: HashSet::new() })
    }

    /// The file itself or, in the order of their names, the regular files of a directory that no
    /// ignore file excludes. None comes twice.
    pub fn at(
        &mut self,
        path: &Path,
    ) -> impl Iterator<Item = std::result::Result<PathBuf, ignore::Error>> {
        let is_left_out = |path: &Path| self.excluded.matched(path, path.is_dir()).is_ignore();
        let is_kept = !path.ancestors().filter(|path| path.file_name().is_some()).any(is_left_out);
        let (excluded, root) = (self.excluded.clone(), path.to_owned());
        // A pattern may start at the directory, or where the command runs.
        let is_wanted = move |entry: &ignore::DirEntry| {
            let (path, is_dir) =
                (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
            let inner = path.strip_prefix(&root).unwrap_or(path);
            [path, inner].iter().all(|path| !excluded.matched(path, is_dir).is_ignore())
        };
        let walk = (is_kept && path.is_dir()).then(|| {
            let mut walk = ignore::WalkBuilder::new(path);
            walk.require_git(false).sort_by_file_name(Ord::cmp).filter_entry(is_wanted).build()
        });
        let under = walk.into_iter().flatten().map(|entry| entry.map(ignore::DirEntry::into_path));
        let files = under.filter(|file| file.as_ref().map_or(true, |file| file.is_file()));
        let itself = (is_kept && !path.is_dir()).then(|| Ok(path.to_owned()));
        itself.into_iter().chain(files).filter(|file| {
            file.as_ref().map_or(true, |file| {
                self.seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone()))
            })
        })
    }
}
