//! Configures minijinja to behave like the Jinja of Home Assistant.

use std::cmp::Ordering;
use std::sync::LazyLock;

use minijinja::value::{Kwargs, ValueKind};
use minijinja::{Environment, Error, ErrorKind, State, UndefinedBehavior, Value, filters};

/// A template is aborted after this many steps, or 64 times as many bytes.
const FUEL: u64 = 50_000;

/// The filters that check the two operands of an operator. No template can spell their names.
pub const ORDERABLE: &str = "<";
pub const EQUATABLE: &str = "=";
pub const ARITHMETIC: &str = "+";

pub static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::new();
    environment.set_fuel(Some(FUEL));
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    // Only in debug mode does an error name the missing field.
    environment.set_debug(true);
    environment.set_unknown_method_callback(super::methods::call);
    environment.set_formatter(|output, state, value| match value.is_none() {
        true => Err(ErrorKind::UndefinedError.into()),
        false => minijinja::escape_formatter(output, state, value),
    });
    environment.add_filter(ORDERABLE, |a, b| orderable(a, b).map(Vec::from));
    environment.add_filter(EQUATABLE, |a, b| Vec::from(equatable(a, b)));
    environment.add_filter(ARITHMETIC, arithmetic);
    environment.add_filter("round", round);
    environment.add_filter("float", |state: &State, value, default, kwargs| {
        or_default(value, default, |value, default| {
            filters::float(state, value, default, kwargs)
        })
    });
    environment.add_filter("int", |state: &State, value, default, base, kwargs| {
        or_default(value, default, |value, default| {
            filters::int(state, value, default, base, kwargs)
        })
    });
    environment.add_test("none", |it: Value| it.is_none() || it.is_undefined());
    let orderings = [
        (&["lt", "lessthan", "<"][..], Ordering::is_lt as fn(_) -> _),
        (&["le", "<="], Ordering::is_le),
        (&["gt", "greaterthan", ">"], Ordering::is_gt),
        (&["ge", ">="], Ordering::is_ge),
    ];
    for (names, holds) in orderings {
        for &name in names {
            let test = move |a, b| match orderable(a, b)? {
                [a, b] if a.is_undefined() || b.is_undefined() => {
                    Err(Error::from(ErrorKind::UndefinedError))
                }
                [a, b] => Ok(holds(a.cmp(&b))),
            };
            environment.add_test(name, test);
        }
    }
    environment
});

/// Converts a number, or a string that holds one, to a finite `f64`.
pub fn as_number(value: &Value) -> Option<f64> {
    let number = match value.kind() {
        ValueKind::Number => f64::try_from(value.clone()).ok(),
        _ => value.as_str()?.trim().parse().ok(),
    };
    number.filter(|number: &f64| number.is_finite())
}

pub fn not_a_number(value: &Value) -> Error {
    let shown: String = format!("{value:?}").chars().take(64).collect();
    let cause = format!("{shown} is not a number");
    Error::new(ErrorKind::InvalidOperation, cause)
}

/// Converts both to numbers if either is one. Other values must be of the same kind.
fn orderable(a: Value, b: Value) -> Result<[Value; 2], Error> {
    match (as_number(&a), as_number(&b)) {
        // The comparison itself rejects undefined values, and names the field.
        _ if a.is_undefined() || b.is_undefined() => Ok([a, b]),
        (Some(a), Some(b)) => Ok([a.into(), b.into()]),
        (None, None) if a.kind() == b.kind() => Ok([a, b]),
        (None, _) => Err(not_a_number(&a)),
        (Some(_), None) => Err(not_a_number(&b)),
    }
}

/// Makes `"21.5"` equal to 21.5, and a null field equal to `none`.
fn equatable(a: Value, b: Value) -> [Value; 2] {
    let is_null = |value: &Value| value.is_none() || value.is_undefined();
    match as_number(&a).zip(as_number(&b)) {
        Some((x, y)) if a.kind() != b.kind() => [x.into(), y.into()],
        _ if a.is_none() || b.is_none() => [is_null(&a).into(), is_null(&b).into()],
        _ => [a, b],
    }
}

/// Converts a numeric string to a number, if the other operand is one.
fn arithmetic(a: Value, b: Value) -> Vec<Value> {
    let convert = |value: &Value, other: &Value| match (value.as_str(), as_number(value)) {
        (Some(text), Some(number)) if other.is_number() => text
            .trim()
            .parse::<i64>()
            .map_or(number.into(), Value::from),
        _ => value.clone(),
    };
    vec![convert(&a, &b), convert(&b, &a)]
}

/// The `round` filter. Returns an integer if there are no decimals, and accepts a numeric string.
fn round(
    value: Value,
    decimals: Option<i32>,
    method: Option<&str>,
    kwargs: Kwargs,
) -> Result<Value, Error> {
    let is_whole = decimals.or(kwargs.peek("precision")?).unwrap_or(0) <= 0;
    let number = match as_number(&value) {
        Some(number) if !value.is_integer() => number.into(),
        None if !value.is_undefined() => return Err(not_a_number(&value)),
        _ => value,
    };
    let rounded = filters::round(number, decimals, method, kwargs)?;
    Ok(match as_number(&rounded) {
        Some(_) if rounded.is_integer() => rounded,
        Some(number) if is_whole => (number as i128).into(),
        // Adding 0 turns the -0 that rounding can give into 0.
        Some(number) => (number + 0.0).into(),
        None => rounded,
    })
}

/// Lets the default of `float(0)` and `int(0)` stand in for a field that is missing or null.
fn or_default(
    value: Value,
    default: Option<Value>,
    convert: impl FnOnce(&Value, Option<Value>) -> Result<Value, Error>,
) -> Result<Value, Error> {
    match default {
        Some(default) if value.is_undefined() => Ok(default),
        default => convert(&value, default),
    }
}
