//! Files as people save them.

use std::io::Write;

use super::{number, run_file};
use crate::support::{Scratch, repository};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
fn every_way_of_saving_gives_the_same_answer() {
    for (name, comment) in [("diet.yaml", "#"), ("alloy.mps", "*"), ("transport.lp", "\\")] {
        let clean = std::fs::read_to_string(repository("sample-problems").join(name)).unwrap();
        let expected = run_file(name, &clean, &[]).exits(0).stdout;
        let text = format!("{comment} Coût\n{clean}").replace('\n', "\r\n");
        let marked = format!("\u{feff}{text}");
        let latin = text.chars().map(|c| c as u8).collect();
        let utf16 = marked.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let upper = name.to_uppercase();
        let packed = format!("{name}.gz");
        for (name, bytes) in [(name, latin), (&upper, utf16), (&packed, gzip(marked.as_bytes()))] {
            assert_eq!(run_file(name, bytes, &[]).exits(0).stdout, expected, "{name}");
        }
    }
}

#[test]
fn any_name_is_solved_and_printed_safely() {
    let scratch = Scratch::new();
    for name in ["int", "Régime d'été", "*/ $(x) \\e[2J\\n", "math", "問題"] {
        scratch.write(
            "a b.yaml",
            format!("name: \"{name}\"\nvariables: [\"{name}\"]\nc: [1]\nlower: 2"),
        );
        let text = scratch.run(&["run", "a b.yaml"]).exits(0).stdout;
        assert!(text.contains("objective  2") && !text.contains('\x1b'), "{text}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_named_with_the_cause() {
    let packed = gzip(b"NAME\nROWS\n N cost\nCOLUMNS\n x cost 1\nENDATA\n");
    assert!(number(&run_file("p.mps.gz", &packed, &[]).exits(0).json()["objective"]) < 1e-6);
    let bomb = gzip(&[b' '; 1 << 20]).repeat(65);
    for (name, bytes, cause) in [
        ("p.mps.gz", &packed[..packed.len() - 9], "p.mps.gz: damaged gzip file"),
        ("p.mps.gz", &bomb, "p.mps.gz: unpacks to more than the limit of 64 MiB"),
        ("p.yaml", b" \n", "p.yaml: the file is empty"),
        ("p.lp", b"\x7fELF\x02\x01", "p.lp:1: expected"),
        ("p.txt", b"c: [1]", "p.txt: not a problem file"),
    ] {
        let message = run_file(name, bytes, &[]).exits(2).stderr;
        assert!(message.contains(cause), "{message}");
    }
    assert!(
        Scratch::new()
            .run(&["run", "gone.yaml"])
            .exits(2)
            .stderr
            .contains("gone.yaml: cannot read")
    );
}
