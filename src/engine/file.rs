//! Opens one input: samples it, detects its layout, and binds the query to its columns.

use bumpalo::Bump;

use super::Job;
use crate::error::{Error, Result, quoted};
use crate::findings::{Findings, Kind, Position};
use crate::query::{Counted, Evidence, Plan};
use crate::scan::{Header, Index, Indexer, Layout, Naming, Piece, Recorder, Seam, Splitter, Wanted};
use crate::source::{Chunks, Source};

/// Enough rows to see what form the dates and numbers have. Only some forms need the rest of the sample.
const FIRST_EVIDENCE_BYTES: usize = 4 << 10;

pub(super) struct OpenFile {
    pub(super) chunks: Chunks,
    pub(super) seam: Seam,
    pub(super) splitter: Splitter,
    pub(super) plan: Plan,
    pub(super) header: Header,
    /// Whether cells that are not UTF-8 are worth a warning.
    pub(super) expects_utf8: bool,
}

impl OpenFile {
    /// `model` is the header of the first file that has one. Errors leave naming the file to the caller.
    pub(super) fn open(job: &Job, number: usize, model: Option<&Header>, findings: &mut Findings) -> Result<Self> {
        let (input, io_error) = (&job.inputs[number], |cause: std::io::Error| Error::input(cause.to_string()));
        let mut source = Source::open(input, &job.source).map_err(io_error)?;
        let (extension, names_found) = (input.extension(), |header: &Header| job.query.names_found(header));
        let wanted = match job.query.counted {
            Counted::Lines => Wanted::Lines,
            Counted::AllColumns => Wanted::AllColumns,
            Counted::Columns(_) => Wanted::Columns(&names_found),
        };
        let mut layout = loop {
            match Layout::detect(source.sample(), extension.as_deref(), &job.scan, wanted) {
                Some(layout) => break layout,
                None if source.sample().0.len() <= job.max_record => source.extend_sample().map_err(io_error)?,
                None => {
                    return Err(Error::input(
                        "no header ends within --max-record-size; a quote in it may never be closed",
                    ));
                }
            }
        };

        // Only the first lines of JSON are searched for names, unless a name then fits in another spelling alone.
        if job.query.respelled_path(&layout.header).is_some() {
            layout =
                Layout::detect(source.sample(), extension.as_deref(), &job.scan, Wanted::AllColumns).unwrap_or(layout);
        }
        if let Some(tell) = job.on_detect {
            tell(&format!("{}: {}, {}", input.name(), source.describe(), layout.describe()));
        }

        let model = model.filter(|model| model.naming != Naming::Unknown).unwrap_or(&layout.header);
        let mut plan = job.query.bind(&layout.header, model, layout.reads_null_marker(&job.scan).then_some("\\N"))?;
        let remarks = remarks(job, &source, extension.as_deref(), &layout, model, &plan);
        remarks.into_iter().for_each(|(kind, cause)| findings.add_for_file(kind, number, cause));
        let indexer = Indexer { dialect: layout.dialect.clone(), backend: job.scan.backend };
        let splitter = || Splitter::new(&layout, &job.scan, &plan.fields());
        let (splitter, trial_splitter) = (splitter(), plan.wants_evidence().then(splitter));
        if let Some(splitter) = trial_splitter {
            let (rows, is_complete) = (&source.sample().0[layout.start..], source.sample().1);
            let mut evidence = gather(&plan, &indexer, &splitter, &rows[..rows.len().min(FIRST_EVIDENCE_BYTES)])?;
            if !evidence.suffices() {
                evidence = gather(&plan, &indexer, &splitter, &[rows, if is_complete { b"\n" } else { b"" }].concat())?;
            }
            plan.settle(&evidence, &layout.dialect.delimiter)?;
        }

        let position = Position { file: number, offset: source.offset_of(layout.start) };
        let seam = Seam::new(
            indexer,
            job.max_record,
            Piece { bytes: &[], position, line: layout.line, after_cr: layout.after_cr },
        );
        let charset = source.charset();
        let expects_utf8 = !(charset.is_chosen && charset.encoding == encoding_rs::UTF_8);
        let chunks = source.into_chunks(layout.start, job.chunk_bytes.min(job.max_record));
        Ok(Self { chunks, seam, splitter, plan, header: layout.header, expects_utf8 })
    }
}

/// What a user should know of how the file is read.
fn remarks(
    job: &Job,
    source: &Source,
    extension: Option<&str>,
    layout: &Layout,
    model: &Header,
    plan: &Plan,
) -> Vec<(Kind, String)> {
    let (mut remarks, header, charset) = (layout.remarks.clone(), &layout.header, source.charset());
    // Asking for a later column shows that the user expects the split.
    remarks
        .retain(|(kind, _)| *kind != Kind::DelimiterGuessed || plan.fields().iter().all(|field| field.position() == 0));
    if charset.is_guess {
        let cause = format!("read as {}, which is a guess; --encoding sets another", charset.encoding.name());
        remarks.push((Kind::EncodingGuessed, cause));
    }
    if job.warns_of_table_as_lines
        && let Some(columns) = Layout::columns_overlooked(source.sample(), extension)
    {
        let cause = format!("counting whole lines; to count one of its columns ({columns}) give --col");
        remarks.push((Kind::TableAsLines, cause));
    }
    if let Some((asked, found)) = job.query.respelled_path(header) {
        remarks.push((Kind::NameRead, format!("{} is taken to mean {}", quoted(asked), quoted(found))));
    }
    if job.query.counted == Counted::AllColumns && header.names.len() > model.names.len() {
        remarks.push((
            Kind::ColumnsLeftOut,
            "it has more columns than the first file, and --all-cols counts only that one's".to_owned(),
        ));
    }
    remarks
}

fn gather(plan: &Plan, indexer: &Indexer, splitter: &Splitter, bytes: &[u8]) -> Result<Evidence> {
    let (mut index, mut evidence) = (Index::default(), Evidence::default());
    indexer.index(bytes, 0, false, &mut index);
    // The workers will come to these rows again, and report on them then.
    let mut recorder = Recorder { piece: Piece { bytes, ..Piece::default() }, findings: &mut Findings::default() };
    splitter.split(&index, &mut Bump::new(), &mut recorder, |rows, _| {
        plan.gather(&rows, &mut evidence);
        Ok(())
    })?;
    Ok(evidence)
}
