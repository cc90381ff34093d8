mod fast_paths;
mod faults;
mod formats;
mod forms;
mod labels;
mod periods;
mod strptime;
mod zone_names;

use super::bucketer::Bucketer;
use super::{TimeFault, TimeOptions, TimeReader, Unit};

fn options_in(zone: &str) -> TimeOptions {
    TimeOptions {
        zone: zone.parse().unwrap(),
        ..TimeOptions::default()
    }
}

/// The label of the minute that `cell` is in.
fn minute(cell: &str, options: &TimeOptions) -> Result<String, TimeFault> {
    let mut times = TimeReader::new(options);
    let moment = times.read(cell.as_bytes())?;
    let local = times.localize(moment);
    let label = Unit::Minute.label(local).ok_or(TimeFault::Unreadable)?;
    Ok(label.to_string())
}

/// The label of each cell's bucket, or an empty one.
fn labels_of(cells: &[&[u8]], bucketer: &mut Bucketer, times: &mut TimeReader) -> Vec<String> {
    let mut steps = vec![0; cells.len()];
    let mut gaps = Vec::new();
    bucketer.find_steps(cells, times, &mut steps, |row, _| gaps.push(row));
    let label_of = |&step: &i64| bucketer.unit().label_of_step(step).unwrap().to_string();
    let mut labels: Vec<_> = steps.iter().map(label_of).collect();
    for row in gaps {
        labels[row].clear();
    }
    labels
}
