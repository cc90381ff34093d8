//! Registers at six bits each, least significant bit first: four of them make a little-endian
//! 24-bit word. The sketch file, Redis and DataSketches all use this packing.

/// Appends `registers`, whose number is a multiple of eight.
pub(crate) fn pack_six_bits(registers: &[u8], out: &mut Vec<u8>) {
    out.reserve(registers.len() / 4 * 3);
    let (groups, _) = registers.as_chunks::<8>();
    for &group in groups {
        out.extend_from_slice(&pack_eight(group).to_le_bytes()[..6]);
    }
}

/// The registers in `packed`, whose length is a multiple of six.
pub(crate) fn unpack_six_bits(packed: &[u8]) -> Vec<u8> {
    let (groups, _) = packed.as_chunks::<6>();
    let unpacked: Vec<[u8; 8]> = groups.iter().map(unpack_eight).collect();
    unpacked.into_flattened()
}

/// Eight registers in the low 48 bits. Each step closes the gaps between neighbours: first between
/// single registers, then between pairs, then between fours.
#[inline]
fn pack_eight(registers: [u8; 8]) -> u64 {
    let singles = u64::from_le_bytes(registers);
    let pairs = (singles & 0x003f_003f_003f_003f) | ((singles & 0x3f00_3f00_3f00_3f00) >> 2);
    let fours = (pairs & 0x0000_0fff_0000_0fff) | ((pairs & 0x0fff_0000_0fff_0000) >> 4);
    (fours & 0x00ff_ffff) | ((fours & 0x00ff_ffff_0000_0000) >> 8)
}

/// The steps of [`pack_eight`] in reverse.
#[inline]
fn unpack_eight(packed: &[u8; 6]) -> [u8; 8] {
    let mut bytes = [0; 8];
    bytes[..6].copy_from_slice(packed);
    let eight = u64::from_le_bytes(bytes);
    let fours = (eight & 0x00ff_ffff) | ((eight & 0xffff_ff00_0000) << 8);
    let pairs = (fours & 0x0000_0fff_0000_0fff) | ((fours & 0x00ff_f000_00ff_f000) << 4);
    let singles = (pairs & 0x003f_003f_003f_003f) | ((pairs & 0x0fc0_0fc0_0fc0_0fc0) << 2);
    singles.to_le_bytes()
}
