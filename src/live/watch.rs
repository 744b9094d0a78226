//! Tells when a model's files, its configuration or its file of values have changed.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::{Duration, SystemTime};

use crossbeam_channel::{Receiver, Sender, TryRecvError, bounded, select};
use notify::{EventKind, RecommendedWatcher, RecursiveMode, Watcher};

use crate::{accepted, config, project};

const POLL_INTERVAL: Duration = Duration::from_millis(500);
/// How long an editor gets to finish a save that takes several steps.
const SETTLING_TIME: Duration = Duration::from_millis(10);

type Stamp = (PathBuf, Option<(SystemTime, u64)>);

/// Goes on while `until` has a sender. The file system's events only wake it: times and sizes say
/// what changed.
/// Its first report asks for the first load, so that no save can slip in between.
pub fn watch(
    paths: &[PathBuf],
    values: Option<&Path>,
    poll: bool,
    until: &Receiver<()>,
    report: impl Fn(),
) {
    let here = [PathBuf::from(".")];
    let paths = if paths.is_empty() { &here } else { paths };
    let mut known = stamps(paths, values);
    report();

    let (wake, woken) = bounded(1);
    let must_poll = poll
        || paths
            .iter()
            .map(PathBuf::as_path)
            .chain(values)
            .any(gives_no_events);
    let watcher = (!must_poll)
        .then(|| subscribe(paths, values, wake).ok())
        .flatten();
    while until.try_recv() == Err(TryRecvError::Empty) {
        let now = stamps(paths, values);
        if now != known {
            known = now;
            report();
        }
        let wait = || select! { recv(woken) -> woken => woken.is_ok(), recv(until) -> _ => false };
        if watcher.is_some() && wait() {
            thread::sleep(SETTLING_TIME);
            _ = woken.try_recv();
        } else {
            thread::sleep(POLL_INTERVAL);
        }
    }
}

/// A configuration beside any of the model's files counts, as an editor may then split the model.
fn inputs(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let files = project::inputs(path);
    let folders = BTreeSet::from_iter(files.iter().map(|it| folder(it)).chain([path]));
    let configuration = folders.into_iter().flat_map(config::project_files);
    let configuration = BTreeSet::from_iter(configuration.map(|(_, file)| file));
    files.into_iter().chain(configuration)
}

fn stamps(paths: &[PathBuf], values: Option<&Path>) -> Vec<Stamp> {
    let files = paths.iter().flat_map(|path| {
        let accepted = folder(path).join(accepted::FILE_NAME);
        inputs(path).chain([accepted])
    });
    let files = files.chain(values.map(PathBuf::from));
    let stamp = |path: PathBuf| {
        let found = path
            .metadata()
            .and_then(|it| Ok((it.modified()?, it.len())));
        (path, found.ok())
    };
    files.map(stamp).collect()
}

/// Watches folders, never files, as many editors save by renaming a new file over the old.
fn subscribe(
    paths: &[PathBuf],
    values: Option<&Path>,
    wake: Sender<()>,
) -> notify::Result<RecommendedWatcher> {
    let mut watcher = notify::recommended_watcher(move |event: notify::Result<notify::Event>| {
        if !event.is_ok_and(|event| matches!(event.kind, EventKind::Access(_))) {
            _ = wake.try_send(());
        }
    })?;
    // These come first, since a later watch of the same folder replaces an earlier.
    if let Some(values) = values {
        // The file need not exist yet, nor its folder.
        _ = watcher.watch(
            folder(&project::real_path(&Path::new(".").join(values))),
            RecursiveMode::NonRecursive,
        );
    }
    for file in paths.iter().flat_map(|path| inputs(path)) {
        if let Ok(real) = file.canonicalize() {
            watcher.watch(folder(&real), RecursiveMode::NonRecursive)?;
        }
    }
    for path in paths.iter().filter(|path| path.is_dir()) {
        watcher.watch(&path.canonicalize()?, RecursiveMode::Recursive)?;
    }
    Ok(watcher)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|_| !path.is_dir()).unwrap_or(path)
}

/// Whether the path is on a file system that another machine can change.
#[cfg(target_os = "linux")]
fn gives_no_events(path: &Path) -> bool {
    const NFS: u32 = 0x6969;
    const SMB: u32 = 0x517b;
    const SMB2: u32 = 0xfe53_4d42;
    const CIFS: u32 = 0xff53_4d42;
    const FUSE: u32 = 0x6573_5546;
    const PLAN_9: u32 = 0x0102_1997;
    const VIRTUALBOX: u32 = 0x786f_4256;
    let remote = [NFS, SMB, SMB2, CIFS, FUSE, PLAN_9, VIRTUALBOX];
    rustix::fs::statfs(path).is_ok_and(|system| remote.contains(&(system.f_type as u32)))
}

#[cfg(not(target_os = "linux"))]
fn gives_no_events(_: &Path) -> bool {
    false
}
