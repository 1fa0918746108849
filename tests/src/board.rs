//! The point machine's C and Rust on a Cortex-M3 that QEMU emulates, with the files of `tests/board`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use table_tools::{ExportFormat, Options, Table};

use crate::root;
use crate::tool::{call, named, printed};

/// The C compiler, without any library but its own.
pub const GCC: &str = "arm-none-eabi-gcc -mcpu=cortex-m3 -mthumb -std=c99 -ffreestanding -nostdlib \
    -ffunction-sections -fdata-sections -Wl,--gc-sections";

/// A folder with the files of `tests/board`, and with the point machine's C and Rust.
pub struct Board {
    /// The point machine.
    pub table: Table,
    folder: tempfile::TempDir,
    /// Where Rust's `core` for this processor is kept between runs.
    core: PathBuf,
}

impl Board {
    /// `cache` is a folder that outlives the run.
    pub fn new(cache: &str) -> Self {
        let table = Table::open(root().join("tables/point-machine.xlsx"), &Options::new()).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let version = call(root(), "rustc --version");
        let core = Path::new(cache).join(format!("core-{}", version.split(' ').nth(1).unwrap()));
        let board = Self { table, folder, core };
        for entry in root().join("tests/board").read_dir().unwrap().map(Result::unwrap) {
            fs::copy(entry.path(), board.folder().join(entry.file_name())).unwrap();
        }
        let [header, source] = board.table.export_c("point_machine.h").unwrap();
        board.write("point_machine.h", header.bytes());
        board.write("point_machine.c", source.bytes());
        board.write("point_machine.rs", board.table.export(ExportFormat::Rust).unwrap().bytes());
        board
    }

    /// Where its commands run.
    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    /// Adds a file.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.folder().join(name), contents).unwrap();
    }

    /// Compiles a C or Rust file to an object at this level of optimization, and returns its name.
    pub fn compile(&self, file: &str, level: &str) -> String {
        let object = format!("{file}.o");
        if file.ends_with(".rs") {
            self.build_core();
            let mut rustc = self.rustc();
            rustc.args([file, "--emit=obj", "-o", &object, &format!("-Copt-level={level}")]);
            printed(rustc.current_dir(self.folder()));
        } else {
            call(self.folder(), &format!("{GCC} -O{level} -c {file} -o {object}"));
        }
        object
    }

    /// Links these files with the start-up code, and runs them to a good end. Returns the numbers
    /// that they print.
    pub fn run(&self, files: &str, emulator_options: &str) -> Vec<u32> {
        call(self.folder(), &format!("{GCC} -O2 -T flash.ld start.c {files} -lgcc -o image.elf"));
        let qemu =
            "timeout 120 qemu-system-arm -M lm3s6965evb -display none -nic none -semihosting";
        let printed = call(self.folder(), &format!("{qemu} {emulator_options} -kernel image.elf"));
        printed.lines().last().unwrap().split_whitespace().map(|it| it.parse().unwrap()).collect()
    }

    fn rustc(&self) -> Command {
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "--crate-type=rlib", "--target=thumbv7m-none-eabi"]);
        rustc.args(["-Ccodegen-units=1", "--cap-lints=allow", "-L"]).arg(&self.core);
        rustc
    }

    /// A toolchain for the host has no `core` for this processor, so it is built from its source, as
    /// `cargo -Zbuild-std` would. The builtins come from libgcc.
    fn build_core(&self) {
        if self.core.join("libcompiler_builtins.rlib").exists() {
            return;
        }
        let library = named("RUST_LIBRARY");
        let builtins = "#![feature(compiler_builtins)] #![compiler_builtins] #![no_std]";
        self.write("builtins.rs", builtins);
        for (name, source) in [
            ("core", library.join("core/src/lib.rs")),
            ("compiler_builtins", self.folder().join("builtins.rs")),
        ] {
            let mut rustc = self.rustc();
            rustc.env("RUSTC_BOOTSTRAP", "1").args(["-O", "--crate-name", name]).arg(source);
            printed(rustc.arg("--out-dir").arg(&self.core));
        }
    }
}
