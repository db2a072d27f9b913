//! Which columns of a sheet hold what, for each kind of file.

use exactquad_eigen::recurrence::Coefficients;
use exactquad_moments::Exact;

use super::number::Number;
use super::sheet::{Name, Row, Sheet};
use super::{Fault, quote};

/// The points of a discrete measure, in the order of the file.
pub(crate) struct Points {
    pub points: Vec<Number>,
    /// One for each point, if the file gives any.
    pub masses: Option<Vec<Number>>,
    /// Whether the file itself says that they are masses or weights.
    pub are_named: bool,
}

/// The columns other than the index, in a sheet that must have `wanted` of them.
fn beside_index(sheet: &Sheet, wanted: usize, shape: &str) -> Result<Vec<usize>, Fault> {
    let index = sheet.named(Name::Order).or(sheet.named(Name::RowNumber)).unwrap_or(0);
    if sheet.width == wanted {
        return Ok((0..wanted).collect());
    }
    if sheet.width != wanted + 1 {
        return Err(wrong_width(sheet, shape));
    }
    check_index(sheet, index, shape)?;
    Ok((0..sheet.width).filter(|&column| column != index).collect())
}

fn wrong_width(sheet: &Sheet, shape: &str) -> Fault {
    let entries = if sheet.width == 1 { "entry" } else { "entries" };
    Fault::at(sheet.rows[0].line, format!("it has {} {entries}; {shape}", sheet.width))
}

/// Makes sure that the rows are those of k = 0, 1, 2, ….
fn check_index(sheet: &Sheet, column: usize, shape: &str) -> Result<(), Fault> {
    match sheet.counts_from(column) {
        Some(0) => Ok(()),
        Some(_) if sheet.names.get(column) == Some(&Name::RowNumber) => Ok(()),
        Some(_) => Err(Fault::at(
            sheet.rows[0].line,
            "the index starts at 1, so the entry for k = 0 may be missing; add it, or count from \
             0, or remove the index",
        )),
        None => {
            let is_off = |(row, k): &(&Row, usize)| row.index(column) != Some(*k as f64);
            let (row, k) = sheet.rows.iter().zip(0..).find(is_off).unwrap_or((&sheet.rows[0], 0));
            let (found, column) = (quote(&row.cells[column]), column + 1);
            let message =
                format!("column {column} has {found} where an index would have {k}; {shape}");
            Err(Fault::at(row.line, message))
        }
    }
}

/// The columns with these names, if the header has them all. Others are then ignored.
fn by_name<const N: usize>(sheet: &Sheet, names: [Name; N]) -> Option<[usize; N]> {
    let is_single = |name: &Name| sheet.names.iter().filter(|&found| found == name).count() == 1;
    names.iter().all(is_single).then(|| names.map(|name| sheet.named(name).unwrap_or(0)))
}

fn check_any_index(sheet: &Sheet, shape: &str) -> Result<(), Fault> {
    sheet.named(Name::Order).map_or(Ok(()), |column| check_index(sheet, column, shape))
}

pub(super) fn moments(sheet: &Sheet) -> Result<Vec<Number>, Fault> {
    const SHAPE: &str =
        "give one moment a line, with or without its index from 0, or all on one line";
    if let Some([re, im]) = by_name(sheet, [Name::Real, Name::Imaginary]) {
        check_any_index(sheet, SHAPE)?;
        let unit = Exact::parse("i", &Default::default()).map_err(|e| Fault::new(e.to_string()))?;
        let parts = sheet.column(re)?.into_iter().zip(sheet.column(im)?);
        return Ok(parts.map(|(re, im)| re.with_imaginary(im, &unit)).collect());
    }
    if let Some([column]) = by_name(sheet, [Name::Moment]).filter(|_| sheet.width > 2) {
        return check_any_index(sheet, SHAPE).and_then(|()| sheet.column(column));
    }
    match &sheet.rows[..] {
        [row, ..] if sheet.names == [Name::Order] => {
            Err(Fault::at(row.line, format!("its header makes the only column an index; {SHAPE}")))
        }
        [row] if sheet.named(Name::Order).is_none() => sheet.row(row, 0),
        _ => sheet.column(beside_index(sheet, 1, SHAPE)?[0]),
    }
}

pub(super) fn recurrence(sheet: &Sheet) -> Result<Coefficients<Number>, Fault> {
    const SHAPE: &str = "give alpha_k and beta_k on each line, with or without the index k from 0";
    let columns = match by_name(sheet, [Name::Alpha, Name::Beta]) {
        Some(columns) => check_any_index(sheet, SHAPE).map(|()| columns.to_vec())?,
        None if sheet.width == 2 && sheet.named(Name::Order).is_some() => {
            return Err(Fault::at(sheet.rows[0].line, format!("a column is missing; {SHAPE}")));
        }
        None => beside_index(sheet, 2, SHAPE)?,
    };
    Ok(Coefficients { alpha: sheet.column(columns[0])?, beta: sheet.column(columns[1])? })
}

pub(super) fn points(sheet: &Sheet) -> Result<Points, Fault> {
    const SHAPE: &str = "give a point, or a point and its mass, on each line; or choose those \
                         columns with --columns, or name them `x` and `mass` in a header";
    let read = |points: usize, masses: Option<usize>| match masses {
        Some(masses) => pair(sheet, [points, masses]),
        None => Ok(Points { points: sheet.column(points)?, masses: None, are_named: false }),
    };
    if let Some([points, masses]) = by_name(sheet, [Name::Point, Name::Mass]) {
        return read(points, Some(masses));
    }
    // In `k, p` the counting column holds the points, so only a header makes an index of it.
    let is_index = |column: usize| match sheet.names.get(column) {
        Some(Name::RowNumber) => true,
        Some(Name::Order) if sheet.named(Name::Point).is_some() => true,
        _ => {
            column == 0
                && sheet.width == 3
                && sheet.rows.len() > 1
                && sheet.counts_from(0).is_some()
        }
    };
    let columns: Vec<usize> = (0..sheet.width).filter(|&column| !is_index(column)).collect();
    match (&columns[..], &sheet.rows[..]) {
        (&[points], _) => read(points, None),
        ([_, _], [row]) if sheet.names.is_empty() && !sheet.has_marked_rows => Err(Fault::at(
            row.line,
            "this may be two points, or one point and its mass; put each point on its own line, \
             or add the header `x, mass`",
        )),
        (&[first, second], _) if sheet.named(Name::Point) == Some(second) => {
            read(second, Some(first))
        }
        // In `weight, count` or `mass, intensity`, the first column holds the points.
        (&[first, _], _) if sheet.named(Name::Mass) == Some(first) => Err(Fault::at(
            sheet.rows[0].line,
            "by its header, the first column may hold the points or their masses; name the columns \
             `x` and `mass`",
        )),
        (&[first, second], _) => read(first, Some(second)),
        (_, [row]) if sheet.names.is_empty() => {
            Ok(Points { points: sheet.row(row, 0)?, masses: None, are_named: false })
        }
        _ => Err(wrong_width(sheet, SHAPE)),
    }
}

pub(super) fn pair(sheet: &Sheet, [points, masses]: [usize; 2]) -> Result<Points, Fault> {
    if points == masses {
        return Err(Fault::new("--columns names one column twice; give two different ones"));
    }
    let (points, masses) = (sheet.column(points)?, Some(sheet.column(masses)?));
    Ok(Points { points, masses, are_named: sheet.mentions_masses })
}

pub(super) fn samples(sheet: &Sheet) -> Result<Points, Fault> {
    const SHAPE: &str =
        "give x and the density on each line, or choose those columns with --columns";
    let is_data = |column: &usize| sheet.names.get(*column) != Some(&Name::RowNumber);
    let columns: Vec<usize> = (0..sheet.width).filter(is_data).collect();
    match (by_name(sheet, [Name::Point, Name::Mass]), &columns[..]) {
        (Some(columns), _) => pair(sheet, columns),
        (_, &[first, second]) if sheet.named(Name::Point) == Some(second) => {
            pair(sheet, [second, first])
        }
        (_, &[first, second]) => pair(sheet, [first, second]),
        _ => Err(wrong_width(sheet, SHAPE)),
    }
}

pub(super) fn matrix(sheet: &Sheet) -> Result<Vec<Vec<Number>>, Fault> {
    if matches!(sheet.names[..], [Name::RowNumber, Name::Column, _]) {
        return matrix_from_entries(sheet);
    }
    let size = sheet.rows.len();
    // Without a header, one column too many may as well be one row too few.
    let has_index =
        sheet.width == size + 1 && !sheet.names.is_empty() && sheet.counts_from(0).is_some();
    if sheet.width != size && !has_index {
        return Err(Fault::new(format!(
            "the matrix is not square: it has {size} rows of {} entries; give one row a line, and \
             put `# A` and `# B` above the matrices if the file holds both",
            sheet.width
        )));
    }
    sheet.rows.iter().map(|row| sheet.row(row, usize::from(has_index))).collect()
}

/// From one entry a line, after its row and its column, which count from 1.
fn matrix_from_entries(sheet: &Sheet) -> Result<Vec<Vec<Number>>, Fault> {
    let (count, size) = (sheet.rows.len(), sheet.rows.len().isqrt());
    if size * size != count {
        return Err(Fault::new(format!("the matrix is not square: it has {count} entries")));
    }
    let mut matrix = vec![vec![None; size]; size];
    for (row, entry) in sheet.rows.iter().zip(sheet.column(2)?) {
        let index = |column: usize| {
            (row.index(column).filter(|index| index.fract() == 0.0)? as usize).checked_sub(1)
        };
        let place = index(0).zip(index(1)).and_then(|(i, j)| matrix.get_mut(i)?.get_mut(j));
        let message = || format!("give each row and column from 1 to {size} together once");
        *place.filter(|place| place.is_none()).ok_or_else(|| Fault::at(row.line, message()))? =
            Some(entry);
    }
    Ok(matrix.into_iter().map(|row| row.into_iter().flatten().collect()).collect())
}
