//! The one chip of a panel that is being identified.

use anyhow::{Context, Result, bail};

use crate::client::connection::ObjectProxy;
use crate::config::name_suffix;
use crate::display::board::{Key, KeyPins};
use crate::errors::quoted;
use crate::hardware::chip::ChipModel;
use crate::hardware::ram::Bit;

/// The module as the daemon drives it now. In a chain, this is the chip at the left.
pub struct ChosenModule {
    pub chip: &'static ChipModel,
    pub board_name: String,
    pub ram_offset: usize,
    /// How many grids are scanned, which decides whether a shared pin is a grid.
    pub grids: usize,
    /// The keys that can be heard, by the panel's names and the chip's own pins.
    pub keys: Vec<Key>,
}

impl ChosenModule {
    pub async fn of(panel: &ObjectProxy, number: Option<usize>) -> Result<Self> {
        let modules = &panel.status.modules;
        let number = match (number, modules.len()) {
            (None, 1) => 1,
            (Some(number), count) if (1..=count).contains(&number) => number,
            (_, 0) => bail!("this panel has no chip to identify"),
            (_, count) => {
                bail!("this panel has {count} module(s); choose one with --module, from 1 at the left")
            }
        };
        let module = &modules[number - 1];
        let chip = ChipModel::named(&module.chip)
            .with_context(|| format!("this segpanel does not know the chip {}", quoted(&module.chip)))?;
        let board = panel.board().await?;
        let own_bit = |bit: Bit| Bit::from_number(bit.number().checked_sub(8 * module.ram_offset)?);
        let own_key = |key: &Key| {
            let pins = key.pins.as_str().strip_suffix(&name_suffix(number))?;
            chip.contact_named(pins).map(|_| Key { name: key.name.clone(), pins: KeyPins::new(pins) })
        };
        Ok(Self {
            chip,
            board_name: module.board.clone(),
            ram_offset: module.ram_offset,
            grids: chip.grids_for(board.leds().bits().filter_map(own_bit)),
            keys: board.keys.iter().filter_map(own_key).collect(),
        })
    }
}
