//! The values of settings as D-Bus variants.

use zbus::Variant;

use super::setting::{Kind, Refusal, Value, quote};

pub fn encode(value: Value) -> Variant<'static> {
    match value {
        Value::Switch(on) => on.into(),
        Value::Signed(number) => number.into(),
        Value::Unsigned(number) => number.into(),
        Value::Number(number) => number.into(),
        Value::Text(text) => text.into(),
        Value::Positions(cells) => cells.into(),
        Value::Bytes(bytes) => bytes.into(),
    }
}

/// A number may have any numeric type that holds its value. `name` is for the error.
pub fn decode(kind: &Kind, name: &str, variant: &Variant<'_>) -> Result<Value, Refusal> {
    match (kind, variant) {
        (Kind::Switch, Variant::Bool(on)) => Ok(Value::Switch(*on)),
        (Kind::Switch, _) => Err(wrong(name, variant, "a boolean")),
        (Kind::Text | Kind::Keyword(_), Variant::Str(text)) => Ok(Value::Text(text.to_string())),
        (Kind::Text | Kind::Keyword(_), _) => Err(wrong(name, variant, "a string")),
        (Kind::Percent | Kind::Number(..), _) => number(name, variant).map(Value::Number),
        (Kind::Integer, _) => whole(name, variant).map(Value::Signed),
        (Kind::Count(_) | Kind::Time(_), _) => whole(name, variant).map(Value::Unsigned),
        (Kind::Positions, _) => wholes(name, variant).map(Value::Positions),
        (Kind::Dots, _) => wholes(name, variant).map(Value::Bytes),
    }
}

fn wrong(name: &str, value: &Variant<'_>, wanted: &str) -> Refusal {
    let given = match (value, as_number(value)) {
        (Variant::Str(text), _) => quote(text),
        (Variant::Bool(on), _) => on.to_string(),
        (Variant::F64(number), _) => format!("{number:?}"),
        (_, Some(number)) => number.to_string(),
        _ => format!(
            "a value of type {}",
            quote(&value.value_signature().to_string())
        ),
    };
    Refusal::Invalid(format!("{name} cannot be {given}; it takes {wanted}"))
}

fn as_number(value: &Variant<'_>) -> Option<f64> {
    // Rounding affects only numbers far beyond what any option accepts.
    Some(match *value {
        Variant::U8(number) => number.into(),
        Variant::I16(number) => number.into(),
        Variant::U16(number) => number.into(),
        Variant::I32(number) => number.into(),
        Variant::U32(number) => number.into(),
        Variant::I64(number) => number as f64,
        Variant::U64(number) => number as f64,
        Variant::F64(number) => number,
        _ => return None,
    })
}

fn number(name: &str, value: &Variant<'_>) -> Result<f64, Refusal> {
    as_number(value).ok_or_else(|| wrong(name, value, "a number"))
}

trait Whole: TryFrom<i64> {
    const RANGE: &str;
}

impl Whole for u8 {
    const RANGE: &str = "0 to 31";
}

impl Whole for u32 {
    const RANGE: &str = "0 to 4294967295";
}

impl Whole for i32 {
    const RANGE: &str = "-2147483648 to 2147483647";
}

fn whole<T: Whole>(name: &str, value: &Variant<'_>) -> Result<T, Refusal> {
    let number = as_number(value).filter(|number| number.fract() == 0.0);
    let fitting = number.and_then(|number| T::try_from(number as i64).ok());
    fitting.ok_or_else(|| wrong(name, value, &format!("a whole number from {}", T::RANGE)))
}

fn wholes<T: Whole>(name: &str, value: &Variant<'_>) -> Result<Vec<T>, Refusal> {
    let Variant::Array(items) = value else {
        return Err(wrong(name, value, "an array of whole numbers"));
    };
    let name = format!("an item of {name}");
    items.iter().map(|item| whole(&name, item)).collect()
}
