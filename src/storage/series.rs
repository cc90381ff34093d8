//! Compressed streams that follow one another, for decoders that stop after the first. Zeros may
//! stand after each, as tapes and block devices leave them. Anything else must be another stream.

use std::io::{self, Read};

use bzip2::bufread::BzDecoder;
use flate2::bufread::ZlibDecoder;
use liblzma::bufread::XzDecoder;
use liblzma::stream::{MtStreamBuilder, Stream};

use super::decoder_threads::BYTES_PER_THREAD;
use super::nuls;
use super::stream::Buffered;

/// Decodes one stream after another.
pub(super) struct StreamSeries<D> {
    decoder: D,
    /// Makes the decoder of one stream.
    start: Box<dyn Fn(Buffered) -> io::Result<D> + Send>,
    input_of: fn(&mut D) -> &mut Buffered,
}

pub(super) fn bzip2(input: Buffered) -> StreamSeries<BzDecoder<Buffered>> {
    StreamSeries {
        decoder: BzDecoder::new(input),
        start: Box::new(|input| Ok(BzDecoder::new(input))),
        input_of: BzDecoder::get_mut,
    }
}

pub(super) fn zlib(input: Buffered) -> StreamSeries<ZlibDecoder<Buffered>> {
    StreamSeries {
        decoder: ZlibDecoder::new(input),
        start: Box::new(|input| Ok(ZlibDecoder::new(input))),
        input_of: ZlibDecoder::get_mut,
    }
}

/// Decodes the blocks of each stream on so many threads, where their headers give their sizes.
pub(super) fn xz(input: Buffered, threads: usize) -> io::Result<StreamSeries<XzDecoder<Buffered>>> {
    let start = move |input| {
        if threads == 1 {
            return Ok(XzDecoder::new_stream(
                input,
                Stream::new_stream_decoder(u64::MAX, 0)?,
            ));
        }
        let state = MtStreamBuilder::new()
            .threads(threads as u32)
            .memlimit_threading((BYTES_PER_THREAD * threads) as u64)
            .memlimit_stop(u64::MAX)
            .decoder()?;
        Ok(XzDecoder::new_stream(input, state))
    };
    Ok(StreamSeries {
        decoder: start(input)?,
        start: Box::new(start),
        input_of: XzDecoder::get_mut,
    })
}

impl<D: Read> Read for StreamSeries<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let read = self.decoder.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let input = (self.input_of)(&mut self.decoder);
            nuls::skip(input)?;
            if input.fill_buf()?.is_empty() {
                return Ok(0);
            }
            let input = std::mem::replace(input, Box::new(io::empty()));
            self.decoder = (self.start)(input)?;
        }
    }
}
