//! The built-in shapes for digits. None uses the point, which a digit may lack.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum DigitKind {
    Seven,
    /// The middle is split into g1 and g2. Above it h, j and k are the left diagonal, the upright
    /// and the right diagonal, and below it l, m and n are.
    Fourteen,
}

impl DigitKind {
    /// The kind of a digit for which this many segments are listed, with or without the point.
    pub fn with_entries(count: usize) -> Self {
        if count > Self::Seven.segment_names().len() { Self::Fourteen } else { Self::Seven }
    }

    /// From bit 0 of a cell. The last is the point.
    pub fn segment_names(self) -> &'static [&'static str] {
        match self {
            Self::Seven => &["a", "b", "c", "d", "e", "f", "g", "p"],
            Self::Fourteen => &["a", "b", "c", "d", "e", "f", "g1", "g2", "h", "j", "k", "l", "m", "n", "p"],
        }
    }

    /// How many segments there are besides the point.
    pub fn segments(self) -> usize {
        self.segment_names().len() - 1
    }

    pub fn point(self) -> u32 {
        1 << self.segments()
    }

    /// The cell for a to g and the point in bits 0 to 7.
    pub fn adapt(self, seven: u8) -> u32 {
        let seven = u32::from(seven);
        match self {
            Self::Seven => seven,
            Self::Fourteen => (seven & 0x7F) | (seven & 0x40) << 1 | (seven & 0x80) << 7,
        }
    }

    /// The cell for segments written by name, as `"adg"`. A plain g is both halves of a split middle.
    pub fn spell(self, mut letters: &str) -> Option<u32> {
        let mut cell = 0;
        while !letters.is_empty() {
            let names = self.segment_names();
            let (bits, length) = match names.iter().position(|name| letters.starts_with(name)) {
                Some(bit) => (1 << bit, names[bit].len()),
                None if letters.starts_with('g') => (self.adapt(0x40), 1),
                None => return None,
            };
            cell |= bits;
            letters = &letters[length..];
        }
        Some(cell)
    }

    /// For a point or a colon, returns the shape that stands in on a digit without a point.
    pub(super) fn shape(self, symbol: char) -> Option<u32> {
        if (' '..='~').contains(&symbol) {
            let index = symbol as usize - ' ' as usize;
            return match self {
                Self::Seven => Some(SEVEN_ASCII[index].into()),
                Self::Fourteen => self.spell(FOURTEEN_ASCII[index]),
            };
        }
        let listed = |wanted: char| OTHERS.iter().find(|(symbols, ..)| symbols.contains(wanted));
        let (_, seven, fourteen) = listed(symbol).or_else(|| listed(symbol.to_uppercase().next()?))?;
        self.spell(if self == Self::Seven { seven } else { fourteen })
    }
}

#[rustfmt::skip]
const SEVEN_ASCII: [u8; 95] = [
    // space !     "     #     $     %     &     '     (     )     *     +     ,     -     .     /
    0x00, 0x0A, 0x22, 0x7E, 0x6D, 0x24, 0x7B, 0x20, 0x39, 0x0F, 0x63, 0x70, 0x08, 0x40, 0x08, 0x52,
    // 0     1     2     3     4     5     6     7     8     9     :     ;     <     =     >     ?
    0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x08, 0x0D, 0x58, 0x48, 0x4C, 0x53,
    // @     A     B     C     D     E     F     G     H     I     J     K     L     M     N     O
    0x5F, 0x77, 0x7C, 0x39, 0x5E, 0x79, 0x71, 0x3D, 0x76, 0x30, 0x1E, 0x75, 0x38, 0x55, 0x37, 0x3F,
    // P     Q     R     S     T     U     V     W     X     Y     Z     [     \     ]     ^     _
    0x73, 0x67, 0x50, 0x6D, 0x78, 0x3E, 0x3E, 0x6A, 0x76, 0x6E, 0x5B, 0x39, 0x64, 0x0F, 0x23, 0x08,
    // `     a     b     c     d     e     f     g     h     i     j     k     l     m     n     o
    0x02, 0x5F, 0x7C, 0x58, 0x5E, 0x7B, 0x71, 0x6F, 0x74, 0x10, 0x0E, 0x75, 0x30, 0x55, 0x54, 0x5C,
    // p     q     r     s     t     u     v     w     x     y     z     {     |     }     ~
    0x73, 0x67, 0x50, 0x6D, 0x78, 0x1C, 0x1C, 0x6A, 0x76, 0x6E, 0x5B, 0x46, 0x30, 0x70, 0x01,
];

#[rustfmt::skip]
const FOURTEEN_ASCII: [&str; 95] = [
    // space ! " # $ % & '
    "", "dj", "fj", "bcdgjm", "acdfgjm", "cfkl", "adeg1hkn", "j",
    // ( ) * + , - . /
    "kn", "hl", "ghjklmn", "gjm", "l", "g", "d", "kl",
    // 0 to 7
    "abcdefkl", "bc", "abdeg", "abcdg2", "bcfg", "acdfg", "acdefg", "abc",
    // 8 9 : ; < = > ?
    "abcdefg", "abcdfg", "jm", "jl", "g1kn", "dg", "g2hl", "abg2m",
    // @ and A to G
    "abdefg2j", "abcefg", "abcdg2jm", "adef", "abcdjm", "adefg", "aefg1", "acdefg2",
    // H to O
    "bcefg", "adjm", "bcde", "efg1kn", "def", "bcefhk", "bcefhn", "abcdef",
    // P to W
    "abefg", "abcdefn", "abefgn", "acdg2h", "ajm", "bcdef", "efkl", "bcefln",
    // X Y Z [ \ ] ^ _
    "hkln", "hkm", "adkl", "adef", "hn", "abcd", "ln", "d",
    // ` and a to g
    "h", "deg1m", "cdefg", "deg", "bcdeg", "deg1l", "gkm", "abcdg2h",
    // h to o
    "cefg", "m", "bcd", "jkmn", "jm", "cegm", "ceg", "cdeg",
    // p to w
    "aefg1k", "abcg2h", "eg1", "dg2n", "defg1", "cde", "el", "celn",
    // x y z { | } ~
    "hkln", "bcdg2j", "dg1l", "adg1hl", "jm", "adg2kn", "fhk",
];

/// Characters that look alike, and their shape in 7 and in 14 segments. A small letter that is not
/// listed has its capital's shape.
#[rustfmt::skip]
const OTHERS: &[(&str, &str, &str)] = &[
    ("°", "abfg", "abfg"),
    // Cyrillic, with the Greek letters that it shares.
    ("АΑ", "abcefg", "abcefg"),
    ("Б", "acdefg", "acdefg"),
    ("ВΒ", "abcdefg", "abcdg2jm"),
    ("ГҐΓ", "aef", "aef"),
    ("Д", "bcdeg", "bcdkl"),
    ("ЕЁΕ", "adefg", "adefg"),
    ("Є", "adefg", "adefg1"),
    ("Ж", "bcefg", "hjklmn"),
    ("З", "abcdg", "abcdg2"),
    ("И", "bcdef", "bcefkl"),
    ("Й", "abdf", "abcefkl"),
    ("ІЇΙ", "ef", "adjm"),
    ("Ј", "bcde", "bcde"),
    ("КΚ", "acefg", "efg1kn"),
    ("ЛΛ", "abce", "bckl"),
    ("Љ", "acdeg", "cdg2jlm"),
    ("МΜ", "aceg", "bcefhk"),
    ("НΗ", "bcefg", "bcefg"),
    ("Њ", "cdefg", "cefgjm"),
    ("ОΟ", "abcdef", "abcdef"),
    ("ПΠ", "abcef", "abcef"),
    ("РΡ", "abefg", "abefg"),
    ("С", "adef", "adef"),
    ("Ѕ", "acdfg", "acdg2h"),
    ("ТΤ", "defg", "ajm"),
    ("ЋЂ", "cefg", "acg2jm"),
    ("УЎ", "bcdfg", "bcdfg"),
    ("ФΦ", "abdfg", "abfgjm"),
    ("ХΧ", "bcefg", "hkln"),
    ("Ц", "bdfg", "defjmn"),
    ("Ч", "bcfg", "bcfg"),
    ("Џ", "bdfg", "bfgm"),
    ("Ш", "bcdef", "bcdefjm"),
    ("Щ", "bdfg", "bcdefjmn"),
    ("Ъ", "cdefg", "cdg2hm"),
    ("Ы", "bcdef", "bcefg1l"),
    ("Ь", "cdefg", "cdefg"),
    ("Э", "abcdg", "abcdg"),
    ("Ю", "bcdeg", "bcefg1kn"),
    ("Я", "abcfg", "abcfgl"),
    ("г", "eg", "eg"),
    ("и", "cde", "cde"),
    ("оο", "cdeg", "cdeg"),
    ("пπ", "ceg", "ceg"),
    ("с", "deg", "deg"),
    // The rest of Greek.
    ("Δ", "bcdeg", "bcdkl"),
    ("Ζ", "abdeg", "adkl"),
    ("Θ", "abcdefg", "abcdefg"),
    ("Ν", "abcef", "bcefhn"),
    ("Ξ", "adg", "adg"),
    ("Σ", "adefg", "adhl"),
    ("Υ", "bcdfg", "hkm"),
    ("Ψ", "bdfg", "bfgjm"),
    ("Ω", "abdfg", "abdfln"),
    ("μµ", "cde", "cde"),
];
