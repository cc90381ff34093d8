//! The native parts of the benchmark, which `benches/compare.py` drives.
//!
//! ```text
//! bench-tool generate DATA ROWS OUT    writes a seeded data set
//! bench-tool read map|pread FILE       touches every cache line on two threads: the floor for any reader
//! bench-tool measure OUT COMMAND...    runs a command with its output in OUT; prints seconds and peak KiB
//! ```

mod data;

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};
use std::process::Command;
use std::time::Instant;

fn main() -> io::Result<()> {
    let words: Vec<_> = std::env::args().skip(1).collect();
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["generate", name, rows, path] => {
            let mut out = BufWriter::with_capacity(4 << 20, File::create(path)?);
            data::generate(name, rows.parse().map_err(io::Error::other)?, &mut out)?;
            out.flush()
        }
        ["read", how, path] => read(how == "map", path),
        ["measure", output, program, ref arguments @ ..] => measure(output, Command::new(program).args(arguments)),
        _ => Err(io::Error::other("see the top of benches/tool/main.rs for the usage")),
    }
}

fn touch(bytes: &[u8]) -> u64 {
    bytes.iter().step_by(64).map(|&byte| u64::from(byte)).sum()
}

#[allow(unsafe_code)]
fn read(is_mapped: bool, path: &str) -> io::Result<()> {
    let length = std::fs::metadata(path)?.len();
    let half = |start: u64| -> io::Result<u64> {
        let (mut file, size) = (File::open(path)?, length.div_ceil(2).min(length - start));
        if is_mapped {
            // SAFETY: nothing changes the benchmark's files while it runs.
            let map = unsafe { memmap2::Mmap::map(&file) }?;
            return Ok(touch(&map[start as usize..][..size as usize]));
        }
        file.seek(SeekFrom::Start(start))?;
        let (mut part, mut buffer, mut sum) = (file.take(size), vec![0; 128 << 10], 0);
        while let read @ 1.. = part.read(&mut buffer)? {
            sum += touch(&buffer[..read]);
        }
        Ok(sum)
    };
    std::thread::scope(|scope| {
        let second = scope.spawn(|| half(length.div_ceil(2)));
        println!("{}", half(0)? + second.join().map_err(|_| io::Error::other("a reader failed"))??);
        Ok(())
    })
}

/// A child's peak memory starts from its parent's, so the parent has to be as small as this.
fn measure(output: &str, command: &mut Command) -> io::Result<()> {
    let (command, started) = (command.stdout(File::create(output)?), Instant::now());
    let status = command.status()?;
    println!("{} {}", started.elapsed().as_secs_f64(), children_peak_kib());
    if status.success() { Ok(()) } else { Err(io::Error::other(status.to_string())) }
}

#[allow(unsafe_code)]
fn children_peak_kib() -> u64 {
    #[cfg(unix)]
    // SAFETY: all zeros are a valid rusage, and the call writes only to it.
    let peak = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage.ru_maxrss as u64
    };
    #[cfg(not(unix))]
    let peak = 0;
    if cfg!(target_os = "macos") { peak / 1024 } else { peak }
}
