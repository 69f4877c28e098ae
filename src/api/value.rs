//! An answer or a preference as a variant.

use zbus::Variant;

use crate::question::Value;

pub fn to_variant(value: &Value) -> Variant<'static> {
    match *value {
        Value::Flag(is_on) => is_on.into(),
        Value::Whole(number) => number.into(),
        Value::Decimal(number) => number.into(),
        Value::TimeOfDay { hour, minute } => (hour, minute).into(),
        Value::Text(ref text) => text.clone().into(),
    }
}

/// Takes any integer type, since Python and shell callers rarely pick the exact one.
pub fn integer(variant: &Variant<'_>) -> Option<i128> {
    Some(match *variant {
        Variant::U8(number) => number.into(),
        Variant::I16(number) => number.into(),
        Variant::U16(number) => number.into(),
        Variant::I32(number) => number.into(),
        Variant::U32(number) => number.into(),
        Variant::I64(number) => number.into(),
        Variant::U64(number) => number.into(),
        Variant::Variant(ref inner) => integer(inner)?,
        _ => return None,
    })
}

pub fn from_variant(variant: &Variant<'_>) -> Option<Value> {
    Some(match *variant {
        Variant::Bool(is_on) => Value::Flag(is_on),
        Variant::F64(number) => Value::Decimal(number),
        Variant::Str(ref text) => Value::Text(text.to_string()),
        Variant::Variant(ref inner) => from_variant(inner)?,
        Variant::Structure(ref time) => match *time.fields() {
            [Variant::U8(hour), Variant::U8(minute)] => Value::TimeOfDay { hour, minute },
            _ => return None,
        },
        _ => Value::Whole(integer(variant)?.try_into().ok()?),
    })
}
