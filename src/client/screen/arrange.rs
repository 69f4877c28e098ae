//! Where each of several cards goes.

use ratatui::layout::{Position, Rect, Size};

/// Puts each card as high as it will go, then as far left, and widens the cards to one right edge.
pub fn arrange(sizes: impl IntoIterator<Item = Size>, width: u16) -> Vec<Rect> {
    let mut placed: Vec<Rect> = Vec::new();
    for size in sizes {
        let corner = best_corner(&placed, size.width, width);
        placed.push(Rect::new(corner.x, corner.y, size.width.min(width), size.height));
    }
    let edge = placed.iter().map(|card| card.right()).max().unwrap_or(0);
    placed.iter().map(|card| widened(*card, &placed, edge)).collect()
}

fn best_corner(placed: &[Rect], card_width: u16, width: u16) -> Position {
    let dropped_at = |left: u16| {
        let above = placed.iter().filter(|card| card.x < left + card_width && left < card.right());
        Position::new(left, above.map(|card| card.bottom()).max().unwrap_or(0))
    };
    let beside_others = placed.iter().map(|card| card.right()).filter(|left| left + card_width <= width);
    let corners = beside_others.chain([0]).map(dropped_at);
    corners.min_by_key(|corner| (corner.y, corner.x)).unwrap_or_default()
}

fn widened(card: Rect, placed: &[Rect], edge: u16) -> Rect {
    let is_beside =
        |other: &&Rect| other.x >= card.right() && other.y < card.bottom() && card.y < other.bottom();
    let right = placed.iter().filter(is_beside).map(|other| other.x).fold(edge, u16::min);
    Rect { width: right - card.x, ..card }
}
