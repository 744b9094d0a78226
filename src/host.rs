//! The files that a model may touch, and the host under which it is checked.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use crate::eval::Host;
use crate::project;

/// The host of a check: it prints nothing, writes nothing, and reads only inside the project.
#[derive(Clone, Debug)]
pub struct QuietHost {
    root: PathBuf,
}

impl QuietHost {
    /// `root` is a loaded model's.
    pub fn new(root: impl Into<PathBuf>) -> QuietHost {
        QuietHost { root: root.into() }
    }
}

impl Host for QuietHost {
    fn print(&self, _: &str) {}

    fn read(&self, path: &str) -> io::Result<String> {
        read(&inside(&self.root, path).ok_or(ErrorKind::Unsupported)?)
    }

    fn write(&self, _: &str, _: &str, _: bool) -> io::Result<()> {
        Err(ErrorKind::Unsupported.into())
    }
}

/// Where a path leads from a real folder, unless that is outside it. The file need not exist.
pub fn inside(root: &Path, path: &str) -> Option<PathBuf> {
    let joined = root.is_absolute().then(|| root.join(path))?;
    // A link counts as present even if it dangles, since a write would follow it.
    let present = joined
        .ancestors()
        .find(|it| it.symlink_metadata().is_ok())?;
    let mut real = present.canonicalize().ok()?;
    for step in joined.strip_prefix(present).ok()?.components() {
        let Component::Normal(name) = step else {
            return None;
        };
        real.push(name);
    }
    real.starts_with(root).then_some(real)
}

/// The text of a regular file. Reading a pipe or a device might never end.
pub fn read(path: &Path) -> io::Result<String> {
    if !path.metadata()?.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    project::read_text(path).map_err(io::Error::other)
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_check_reads_only_inside_the_project() {
        let folder = tempfile::tempdir().unwrap();
        let outer = folder.path().canonicalize().unwrap();
        let root = outer.join("model");
        fs::create_dir_all(root.join("data")).unwrap();
        fs::write(root.join("in.txt"), "1").unwrap();
        fs::write(outer.join("out.txt"), "2").unwrap();
        symlink(outer.join("out.txt"), root.join("link")).unwrap();
        symlink(outer.join("absent"), root.join("dangling")).unwrap();
        symlink(&outer, root.join("up")).unwrap();

        let host = QuietHost::new(&root);
        let read = |path: &str| host.read(path).map_err(|error| error.kind());
        assert_eq!(read("data/../in.txt"), Ok("1".into()));
        assert_eq!(read("data/absent.txt"), Err(ErrorKind::NotFound));
        let absolute = outer.join("out.txt");
        let outside = [
            "../out.txt",
            "../absent",
            "link",
            "dangling",
            "up/out.txt",
            "no/../../x",
        ];
        for path in outside.into_iter().chain(absolute.to_str()) {
            assert_eq!(read(path), Err(ErrorKind::Unsupported), "{path}");
        }
    }
}
