//! A hash that is the same on every machine and in every release.

/// FNV-1a over a sequence of numbers and texts, mixed at the end as SplitMix64 does.
#[derive(Clone, Copy)]
pub(in crate::emit::rust) struct StableHash(u64);

impl StableHash {
    pub(in crate::emit::rust) fn new() -> Self {
        Self(0xcbf2_9ce4_8422_2325)
    }

    fn bytes(mut self, bytes: &[u8]) -> Self {
        for &byte in bytes {
            self.0 = (self.0 ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        }
        self
    }

    pub(in crate::emit::rust) fn number(self, number: u64) -> Self {
        self.bytes(&number.to_le_bytes())
    }

    pub(in crate::emit::rust) fn text(self, text: &str) -> Self {
        self.number(text.len() as u64).bytes(text.as_bytes())
    }

    pub(in crate::emit::rust) fn finish(self) -> u64 {
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }
}

/// The hash of a set: order does not count.
pub(super) fn set_hash(hashes: impl Iterator<Item = u64>) -> u64 {
    hashes.fold(0, u64::wrapping_add)
}
