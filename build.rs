fn main() {
    // include_dir cannot tell Cargo that it read this folder.
    println!("cargo::rerun-if-changed=images");
}
