//! Files that are huge, looped or locked, and a disk that is full.

use std::fs::{self, File, Permissions};
use std::io::{Cursor, Write};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use super::*;

const NOBODY: u32 = 65534;

#[track_caller]
fn assert_too_large(folder: &Folder, name: &str) {
    let ran = capped_after(ONE_STACK, folder, &["typecheck", name]);
    let refusal = format!("error: `{name}` is over the limit of 32 MB\n");
    assert_eq!((ran.code, ran.err), (2, refusal));
}

#[test]
fn a_file_of_a_gigabyte() {
    let folder = Folder::new();
    let file = File::create(folder.path("a.vdmsl")).unwrap();
    file.set_len(1 << 30).unwrap();
    assert_too_large(&folder, "a.vdmsl");
}

/// Two gigabytes of spaces in DEFLATE's fixed code, since to compress them would take long.
fn deflated_spaces() -> Vec<u8> {
    let pack = |bits: &str| {
        let byte = |bits: &[u8]| bits.iter().rfold(0, |byte, bit| byte << 1 | (bit - b'0'));
        Vec::from_iter(bits.as_bytes().chunks(8).map(byte))
    };
    let (last_block, space, again_258_times) = ("110", "01010000", "1100010100000");
    let start = pack(&[last_block, space, again_258_times].concat());
    let middle = pack(&again_258_times.repeat(8)).repeat(1 << 20);
    [start, middle, vec![0]].concat()
}

#[test]
fn a_document_that_unpacks_to_gigabytes() {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    zip.start_file("word/document.xml", stored).unwrap();
    zip.write_all(&deflated_spaces()).unwrap();
    let mut bytes = zip.finish().unwrap().into_inner();
    // Both of the entry's headers now give the true method and, 14 bytes on, the true size.
    let directory = bytes.windows(4).rposition(|it| it == b"PK\x01\x02");
    for method in [8, directory.unwrap() + 10] {
        bytes[method] = 8;
        bytes[method + 14..][..4].copy_from_slice(&(259_u32 + ((8 * 258) << 20)).to_le_bytes());
    }
    assert_too_large(&Folder::new().with("a.docx", bytes), "a.docx");
}

#[test]
fn a_loop_of_links() {
    let folder = model(&function("1 div x"));
    symlink(".", folder.path("again")).unwrap();
    assert_eq!(capped(&folder, &["typecheck"]).code, 0);
    symlink("c.vdmsl", folder.path("b.vdmsl")).unwrap();
    symlink("b.vdmsl", folder.path("c.vdmsl")).unwrap();
    let ran = capped(&folder, &["typecheck"]);
    let is_named = ran
        .err
        .contains("`b.vdmsl`: too many levels of symbolic links");
    assert!(ran.code == 2 && is_named, "{}", ran.transcript());
}

#[test]
fn a_file_that_may_not_be_read() {
    let folder = model("types");
    for (name, mode) in [("", 0o755), ("a.vdm", 0)] {
        fs::set_permissions(folder.path(name), Permissions::from_mode(mode)).unwrap();
    }
    // Root reads anything, and another user may have no way to the program but an open file.
    let mut program = Command::new("/proc/self/fd/0");
    program.stdin(File::open(env!("CARGO_BIN_EXE_vdmqc")).unwrap());
    if rustix::process::geteuid().is_root() {
        program.uid(NOBODY);
    }
    let ran = run(program.arg("typecheck").current_dir(folder.path("")));
    let refusal = "error: cannot read `a.vdm`: permission denied\n";
    assert_eq!((ran.code, &*ran.err), (2, refusal));
}

#[test]
fn a_full_disk_loses_no_accepted_failure() {
    let failures = |count| {
        let function = |at| format!("f{at}: int -> int f{at}(x) == 1 div x;");
        format!("functions {}", each(count, function))
    };
    let accept = ["check", "--accept-all", "--jobs", "1"];
    let folder = model(&failures(20));
    assert_eq!(folder.run(&accept).code, 0);
    let folder = folder.with("a.vdm", failures(21));
    let on_disk = || {
        let names = fs::read_dir(folder.path("")).unwrap().count();
        (names, fs::read(folder.path("vdmqc-accepted.toml")).unwrap())
    };
    let before = on_disk();
    let ran = capped_after("trap '' XFSZ; ulimit -f 1", &folder, &accept);
    let is_named = ran.out.contains("cannot write vdmqc-accepted.toml");
    assert!(ran.code == 2 && is_named, "{}", ran.transcript());
    assert_eq!(on_disk(), before);
}
