//! The names and types of the D-Bus API, which the daemon and the client share.

use std::time::Duration;

use zbus::connection::Builder;
use zbus::{DBusError, DeserializeDict, SerializeDict, Type};

use crate::display::board::{Board, Cells, Colon, Digit, Face, Indicator, Key};
use crate::hardware::chip::Model;
use crate::hardware::ram::Bit;

pub const BUS_NAME: &str = "io.segpanel1";
pub const ROOT: &str = "/io/segpanel1";
/// Who the bus policy lets in, besides root.
pub const GROUP: &str = "segpanel";

pub const MANAGER: &str = "io.segpanel1.Manager";
pub const PANEL: &str = "io.segpanel1.Panel";
pub const DISPLAY: &str = "io.segpanel1.Display";
pub const MATRIX: &str = "io.segpanel1.Matrix";
pub const KEYPAD: &str = "io.segpanel1.Keypad";
pub const LAYER: &str = "io.segpanel1.Layer";
pub const SIMULATOR: &str = "io.segpanel1.Simulator";

/// The bus's own name, which is also its interface's.
pub const DBUS: &str = "org.freedesktop.DBus";
pub const DBUS_PATH: &str = "/org/freedesktop/DBus";
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
pub const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";

#[derive(Clone, Debug)]
pub enum BusAddress {
    System,
    Session,
    Other(String),
}

impl BusAddress {
    pub fn builder(&self) -> Builder<'_> {
        let builder = match self {
            Self::System => Builder::system(),
            Self::Session => Builder::session(),
            Self::Other(address) => Builder::address(address.as_str()),
        };
        builder.method_timeout(Duration::from_secs(25))
    }
}

impl std::fmt::Display for BusAddress {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::System => f.write_str("the system bus"),
            Self::Session => f.write_str("the session bus"),
            Self::Other(address) => write!(f, "the bus at {}", address.escape_debug()),
        }
    }
}

/// The last part of an error reply's name, and its text. zbus has two forms for such a reply.
pub fn error_reply(error: &zbus::Error) -> Option<(String, String)> {
    let (name, text) = match error {
        zbus::Error::MethodError(name, text, _) => (name.to_string(), text.as_deref()),
        zbus::Error::FDO(error) => (error.name().to_string(), error.description()),
        _ => return None,
    };
    Some((name.rsplit('.').next()?.to_owned(), text.unwrap_or(&name).to_owned()))
}

/// A board as `Panel.GetLayout` gives it. A RAM bit is `8 * address + bit`, and -1 is no LED.
#[derive(Debug, Default, SerializeDict, DeserializeDict, Type)]
#[zbus(signature = "a{sv}")]
pub struct Layout {
    digits: Vec<Vec<i32>>,
    columns: Vec<Vec<i32>>,
    colons: Vec<(u32, Vec<i32>)>,
    bars: Vec<i32>,
    indicators: Vec<(String, Vec<i32>)>,
    keys: Vec<(String, String)>,
}

impl Layout {
    pub fn of(board: &Board) -> Self {
        let cell =
            |bits: &[Option<Bit>]| bits.iter().map(|bit| bit.map_or(-1, |bit| bit.number().into())).collect();
        let numbers = |bits: &[Bit]| bits.iter().map(|bit| bit.number().into()).collect();
        let (digits, columns) = match &board.face.cells {
            Cells::Digits(digits) => (digits.iter().map(|digit| cell(digit)).collect(), Vec::new()),
            Cells::Columns(columns) => (Vec::new(), columns.iter().map(|column| cell(column)).collect()),
        };
        Self {
            digits,
            columns,
            colons: board
                .face
                .colons
                .iter()
                .map(|colon| (colon.digits_before as u32, numbers(&colon.bits)))
                .collect(),
            bars: numbers(&board.face.bars),
            indicators: board
                .indicators
                .iter()
                .map(|indicator| (indicator.name.clone(), numbers(&indicator.bits)))
                .collect(),
            keys: board
                .keys
                .iter()
                .map(|key| (key.name.clone(), board.chip.switch_name(key.switch)))
                .collect(),
        }
    }

    /// The board again, as far as a client can know it.
    pub fn into_board(self, name: String, chip: &'static Model) -> Board {
        let bit = |number: &i32| Bit::from_number(usize::try_from(*number).ok()?);
        let bits = |numbers: &[i32]| numbers.iter().filter_map(bit).collect();
        let digit = |numbers: &Vec<i32>| -> Digit {
            std::array::from_fn(|segment| numbers.get(segment).and_then(bit))
        };
        let cells = match self.columns.is_empty() {
            true => Cells::Digits(self.digits.iter().map(digit).collect()),
            false => {
                Cells::Columns(self.columns.iter().map(|column| column.iter().map(bit).collect()).collect())
            }
        };
        let colon = |(before, numbers): &(u32, Vec<i32>)| Colon {
            digits_before: *before as usize,
            bits: bits(numbers),
        };
        let key = |(name, pins): (String, String)| {
            chip.switches()
                .find(|&switch| chip.switch_name(switch) == pins)
                .map(|switch| Key { name, switch })
        };
        Board {
            name,
            chip,
            face: Face { cells, colons: self.colons.iter().map(colon).collect(), bars: bits(&self.bars) },
            indicators: self
                .indicators
                .into_iter()
                .map(|(name, numbers)| Indicator { name, bits: bits(&numbers) })
                .collect(),
            keys: self.keys.into_iter().filter_map(key).collect(),
            diodes: false,
        }
    }
}
