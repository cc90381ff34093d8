//! What several systems' layouts share: the steps between sketches and their registers, and errors.

use crate::distinct::sketch::{HashKind, Sketch, SketchParams};

/// One register, as the sparse layouts list it.
#[derive(Clone, Copy)]
pub(super) struct Register {
    pub(super) index: usize,
    pub(super) rank: u8,
}

pub(super) fn params_of(hash: HashKind, precision: u8) -> Outcome<SketchParams> {
    SketchParams::new(hash, precision).map_err(|cause| cause.to_string())
}

pub(super) fn sketch_of(params: SketchParams, registers: Vec<u8>) -> Outcome<Sketch> {
    Sketch::from_registers(params, registers).ok_or_else(|| "a register is out of range".to_owned())
}

/// The parameters of every sketch in Redis, StarRocks and Doris, where the precision is fixed.
pub(super) fn redis_params() -> Outcome<SketchParams> {
    params_of(HashKind::Redis, HashKind::Redis.default_precision())
}

/// The registers of `sketch` at the precision of [`redis_params`].
pub(super) fn redis_registers(sketch: &Sketch) -> Outcome<Box<[u8]>> {
    let params = redis_params()?;
    // The precision of registers can only be lowered, but a list of hashes gives any precision.
    let is_list = sketch.registers().is_none();
    ensure(
        is_list || sketch.precision() >= params.precision,
        "it needs precision 14; sketch the data again with -p 14",
    )?;
    Ok(sketch.registers_as(params))
}

/// The registers that are not zero, in order.
pub(super) fn non_zero(registers: &[u8]) -> impl Iterator<Item = Register> {
    registers
        .iter()
        .enumerate()
        .map(|(index, &rank)| Register { index, rank })
        .filter(|register| register.rank != 0)
}

/// All registers, from a list of some whose indexes must ascend. The others are zero.
pub(super) fn expand_sparse(
    params: SketchParams,
    listed: impl IntoIterator<Item = Register>,
) -> Outcome<Vec<u8>> {
    let mut registers = vec![0; params.registers()];
    let mut lowest_allowed = 0;
    for Register { index, rank } in listed {
        ensure(
            (lowest_allowed..registers.len()).contains(&index),
            "a register's index is out of order or range",
        )?;
        registers[index] = rank;
        lowest_allowed = index + 1;
    }
    Ok(registers)
}

/// A result whose error is only the cause, in words. A caller that knows the file and the line puts
/// them before it.
pub(super) type Outcome<T> = Result<T, String>;

/// Fails with `cause` unless `condition` is true.
pub(super) fn ensure(condition: bool, cause: &str) -> Outcome<()> {
    if condition {
        Ok(())
    } else {
        Err(cause.to_owned())
    }
}
