//! Lemmas, templates and samples are compiled in, so a new file there must cause a rebuild.

fn main() {
    for folder in ["lemmas", "sample-problems", "src/gen/templates"] {
        if std::path::Path::new(folder).exists() {
            println!("cargo::rerun-if-changed={folder}");
        }
    }
}
