//! Registers at six bits each, least significant bit first: four of them make a little-endian 24-bit word.
//! The sketch file, Redis and DataSketches all use this packing.

/// Appends `registers`, whose number is a multiple of eight.
pub(crate) fn pack_six_bits(registers: &[u8], out: &mut Vec<u8>) {
    out.reserve(registers.len() / 4 * 3);
    for &eight in registers.as_chunks::<8>().0 {
        let word = u64::from_le_bytes(eight);
        let word = word & 0x003f_003f_003f_003f | (word & 0x3f00_3f00_3f00_3f00) >> 2;
        let word = word & 0x0000_0fff_0000_0fff | (word & 0x0fff_0000_0fff_0000) >> 4;
        let word = word & 0x00ff_ffff | (word & 0x00ff_ffff_0000_0000) >> 8;
        out.extend_from_slice(&word.to_le_bytes()[..6]);
    }
}

/// The registers in `packed`, whose length is a multiple of six.
pub(crate) fn unpack_six_bits(packed: &[u8]) -> Vec<u8> {
    let eights = packed.as_chunks::<6>().0.iter().map(|&[a, b, c, d, e, f]| {
        let word = u64::from_le_bytes([a, b, c, d, e, f, 0, 0]);
        let word = word & 0x00ff_ffff | (word & 0xffff_ff00_0000) << 8;
        let word = word & 0x0000_0fff_0000_0fff | (word & 0x00ff_f000_00ff_f000) << 4;
        (word & 0x003f_003f_003f_003f | (word & 0x0fc0_0fc0_0fc0_0fc0) << 2).to_le_bytes()
    });
    eights.collect::<Vec<_>>().into_flattened()
}
