//! Reads a file as text: decodes and cleans it, until its sample is UTF-8.

use std::io;
use std::ops::Range;

use encoding_rs::UTF_8;

use super::compression::Compression;
use super::contents::{Head, InputBytes, Rest};
use super::footer::{self, WithoutFooter};
use super::nuls::{self, NulRuns, has_nul_run};
use super::transcoder::Transcoder;
use super::{Charset, Chunks, InputOptions, Object, TextSample, UTF8_BOM, Unpacked, magic};

/// An input that reads as UTF-8, and whose sample is in memory.
pub(crate) struct Text {
    contents: InputBytes,
    /// How many bytes of the head the sample covers, byte-order marks included.
    sample_bytes: usize,
    /// The length of the byte-order marks at the start of the head.
    bom_bytes: usize,
    /// The innermost layer of compression.
    compression: Option<Compression>,
    charset: Charset,
    /// The runs that were taken out of the head. `None` if runs are kept.
    nul_runs: Option<NulRuns>,
    may_grow: bool,
}

impl Text {
    pub(crate) fn new(file: Unpacked, options: &InputOptions) -> io::Result<Self> {
        let nul_runs = if options.keeps_nul_runs {
            None
        } else {
            Some(NulRuns::default())
        };
        let mut text = Self {
            contents: file.contents,
            sample_bytes: options.sample_bytes,
            bom_bytes: 0,
            compression: file.compression,
            charset: Charset::default(),
            nul_runs,
            may_grow: options.may_grow,
        };
        magic::refuse_other_formats(text.sample().text)?;
        if !options.keeps_nul_runs {
            text.shorten_leading_nuls(options)?;
        }
        let mut sample = text.sample();
        // Half a character at the end is then no sign of another encoding.
        sample.is_complete &= !options.may_grow;
        text.charset = Charset::detect(sample, options.encoding)?;
        text.transcode()?;
        text.drop_footer(options)?;
        text.drop_nul_runs()?;
        while text.sample().text.starts_with(UTF8_BOM) {
            text.bom_bytes += UTF8_BOM.len();
        }
        Ok(text)
    }

    /// If the input starts with a run of NULs, lets the sample reach the text behind it.
    fn shorten_leading_nuls(&mut self, options: &InputOptions) -> io::Result<()> {
        if !self.sample().text.starts_with(&nuls::LEADING_RUN) {
            return Ok(());
        }
        self.contents
            .read_through(nuls::shorten_leading_run, self.sample_bytes)?;
        let sample = self.sample();
        let is_all_nuls = sample.is_complete && sample.text.iter().all(|&byte| byte == 0);
        if is_all_nuls && options.encoding.is_none() {
            return Err(io::Error::other(
                "this is binary data, nothing but NUL bytes; its text may have been lost",
            ));
        }
        Ok(())
    }

    /// From now on, reads it as UTF-8.
    fn transcode(&mut self) -> io::Result<()> {
        let encoding = self.charset.encoding;
        if encoding != UTF_8 {
            self.contents.read_through(
                |stream| Ok(Box::new(Transcoder::new(stream, encoding))),
                self.sample_bytes,
            )?;
        }
        Ok(())
    }

    /// Ends the text where the lines of `--skip-footer` start. A mapped file stays mapped.
    fn drop_footer(&mut self, options: &InputOptions) -> io::Result<()> {
        let Some(lines) = options.footer_lines else {
            return Ok(());
        };
        if let Head::Mapped(mapping) = &mut self.contents.head {
            mapping.truncate(footer::start(mapping.bytes(), lines));
            return Ok(());
        }
        self.contents.read_through(
            |stream| Ok(Box::new(WithoutFooter::new(stream, lines))),
            self.sample_bytes,
        )
    }

    /// If the sample has runs of NULs, reads it again without them.
    fn drop_nul_runs(&mut self) -> io::Result<()> {
        let Some(mut runs) = self.nul_runs else {
            return Ok(());
        };
        // Reading it again would wait for a whole sample. The seams take the runs out too.
        if !has_nul_run(self.sample().text) || self.contents.rest.live_wait().is_some() {
            return Ok(());
        }
        let stream = self.contents.take_stream();
        let mut head = Vec::new();
        let rest = nuls::read_without_runs(stream, self.sample_bytes, &mut head, &mut runs)?;
        if head.len() == self.sample_bytes {
            self.contents.rest = Rest::Stream(rest);
        }
        self.contents.head = Head::Read(head);
        self.nul_runs = Some(runs);
        Ok(())
    }

    /// The runs of NULs that were taken out of the sample.
    pub(crate) fn nul_runs(&self) -> NulRuns {
        let runs = self.nul_runs.unwrap_or_default();
        NulRuns {
            first: runs.first.saturating_sub(self.bom_bytes),
            ..runs
        }
    }

    /// The start of the text, after its byte-order marks.
    pub(crate) fn sample(&self) -> TextSample<'_> {
        let head = self.contents.head.bytes();
        let end = head.len().min(self.sample_bytes);
        TextSample {
            text: &head[self.bom_bytes..end],
            is_complete: head.len() < self.sample_bytes && self.contents.rest.live_wait().is_none(),
        }
    }

    /// Doubles the sample, for a header that does not end within it.
    pub(crate) fn extend_sample(&mut self) -> io::Result<()> {
        // The sample of a live stream is often not full, and then takes what has come since.
        self.sample_bytes = self
            .sample_bytes
            .max(2 * self.contents.head.bytes().len().min(self.sample_bytes));
        self.contents.fill_head(self.sample_bytes)?;
        self.drop_nul_runs()
    }

    /// See [`InputOptions::may_grow`].
    pub(crate) fn may_grow(&self) -> bool {
        self.may_grow
    }

    pub(crate) fn charset(&self) -> Charset {
        self.charset
    }

    /// How it is read and decoded, such as `mapped, UTF-8`.
    pub(crate) fn describe(&self) -> String {
        let access = match (self.compression, &self.contents.head) {
            (Some(compression), _) => compression.name(),
            (None, Head::Mapped(_)) => "mapped",
            (None, Head::Read(_)) => "read",
        };
        format!("{access}, {}", self.charset.encoding.name())
    }

    /// Turns an offset into the sample into one like those of the chunks.
    pub(crate) fn offset_of(&self, at: usize) -> u64 {
        (self.bom_bytes + at) as u64
    }

    /// Cuts the text from `start`, an offset into the sample, into chunks of `size` bytes.
    pub(crate) fn into_chunks(self, start: usize, size: usize) -> Chunks {
        Chunks::new(self.contents, self.bom_bytes + start, size)
    }

    /// Whether any lines of its file read the same by themselves, and each character has a known place.
    pub(crate) fn can_be_cut(&self) -> bool {
        let encoding = self.charset.encoding;
        let is_plain = encoding == UTF_8 || (encoding.is_single_byte() && self.bom_bytes == 0);
        is_plain && self.compression.is_none() && self.nul_runs().count == 0
    }

    /// Turns an offset into the sample into one into the file, if that [can be cut](Self::can_be_cut).
    pub(crate) fn stored_offset_of(&self, at: usize) -> u64 {
        if self.charset.encoding == UTF_8 {
            return self.offset_of(at);
        }
        let starts_character = |byte: &&u8| **byte & 0xc0 != 0x80;
        self.sample().text[..at]
            .iter()
            .filter(starts_character)
            .count() as u64
    }

    /// Like [`Self::into_chunks`], for a `range` of the `object` that it was opened from. That must be one that
    /// [can be cut](Self::can_be_cut), and any footer must lie within the range that has its end.
    pub(crate) fn into_chunks_within(
        mut self,
        object: &Object,
        range: Range<u64>,
        size: usize,
        options: &InputOptions,
    ) -> io::Result<Chunks> {
        if let Head::Mapped(mapping) = &mut self.contents.head {
            mapping.truncate(mapping.bytes().len().min(range.end as usize));
            return Ok(Chunks::new(self.contents, range.start as usize, size));
        }
        let has_end = Some(range.end) == object.size();
        self.contents = InputBytes::open_range(object, range, options)?;
        self.sample_bytes = 0;
        self.transcode()?;
        if has_end {
            self.drop_footer(options)?;
        }
        Ok(Chunks::new(self.contents, 0, size))
    }
}
