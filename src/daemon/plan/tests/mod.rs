mod mutated;

use super::*;
use crate::hardware::linux::Computer;
use crate::hardware::wire::gpio::{Drive, WriteDelay};

const ON_A_PI: Host<'_> = Host::WithoutDevices(Computer::RaspberryPi);

/// `settings` are parted by spaces.
fn panel(name: &str, chip: &str, settings: &str) -> String {
    format!("[panels.{name}]\nchip = '{chip}'\n{}\n", settings.replace(' ', "\n"))
}

fn panels(text: &str) -> Vec<PanelConfig> {
    Config::parse("test.toml", text.as_bytes()).unwrap().panels
}

fn plan(text: &str, host: &Host<'_>) -> Result<Vec<WorkerPlan>, SetupError> {
    Ok(Plan::new(&Config::parse("test.toml", text.as_bytes())?.panels, host).complete()?.workers)
}

fn workers(text: &str) -> Vec<WorkerPlan> {
    plan(text, &ON_A_PI).unwrap()
}

#[track_caller]
fn assert_refused(text: &str, parts: &[&str]) {
    let message = plan(text, &ON_A_PI).expect_err(text).to_string();
    assert!(parts.iter().all(|part| message.contains(part)), "{message}");
}

#[test]
fn panels_that_share_a_line_share_a_worker() {
    let text = [
        panel("a", "vk1638", "clk=1 dio=2 stb=3"),
        panel("b", "vk1640", "clk=6 dio=7"),
        panel("c", "vk1629a", "clk='GPIO1' dio=2 stb=4"),
        panel("d", "vk1640", "clk=6 dio=8"),
    ]
    .concat();
    let workers = workers(&text);
    let names =
        |plan: &WorkerPlan| plan.schedules.iter().map(|panel| panel.name.as_str()).collect::<String>();
    assert_eq!(workers.iter().map(names).collect::<Vec<_>>(), ["ac", "bd"]);
    let Bus::Gpio { lines, .. } = &workers[0].bus else { panic!("not on GPIO") };
    let claims: Vec<_> = lines.iter().map(|(line, drive)| (line.offset, *drive)).collect();
    assert_eq!(
        claims,
        [(3, Drive::PushPull), (4, Drive::PushPull), (2, Drive::OpenDrain), (1, Drive::PushPull)]
    );

    for (chip, lines, clash) in [
        ("vk1638", "clk=1 dio=2 stb=3", "panels.a.stb"),
        ("vk1640", "clk=6 dio=7", "panels.b.dio"),
        ("vk1640", "clk=2 dio=9", "panels.a.dio"),
        ("vk1640", "clk='SDA1' dio='sda1'", "panels.e.clk"),
    ] {
        assert_refused(&(text.clone() + &panel("e", chip, lines)), &["is also", clash]);
    }
}

#[test]
fn spellings_of_one_line_or_bus_give_one_plan() {
    let text = |lines, bus| panel("a", "vk1640", lines) + &panel("b", "vk16d33", bus);
    assert_eq!(
        workers(&text("SCLK='27' din='gpio22'", "i2c='/dev/i2c-1' address='0X43'")),
        workers(&text("clk=27 dio=22", "i2c=1 address=0x43"))
    );
}

#[test]
fn only_a_simulation_may_leave_pins_out() {
    let text = panel("a", "vk1638", "clk=1 dio=2") + &panel("b", "vk1638", "") + &panel("c", "vk1638", "");
    assert_refused(&text, &["test.toml:1: panels.a", "`stb` is missing"]);
    assert_eq!(plan(&text, &Host::Simulated).unwrap().len(), 3);
}

#[test]
fn an_address_serves_one_panel() {
    assert_refused(&(panel("a", "vk16d33", "") + &panel("b", "vk16d33", "")), &["0x42", "panel a"]);
    assert_refused(&(panel("a", "tm1650", "") + &panel("b", "fd650", "")), &["panels.b", "0x24", "panel a"]);
    let apart = [panel("a", "tm1650", ""), panel("b", "tm1650", "i2c=3"), panel("c", "ht16k33", "")];
    assert_eq!(workers(&apart.concat()).len(), 3);
}

#[test]
fn only_the_grids_in_use_are_scanned() {
    let grids = |settings| workers(&panel("a", "vk16d33", settings))[0].schedules[0].chip.grids;
    assert_eq!([grids(""), grids("digits=6"), grids("digits=2 common_anode=true")], [16, 6, 8]);
}

#[test]
fn edges_are_read_back_on_a_pi_4_and_5_unless_the_file_says_otherwise() {
    for (settings, expected) in [
        ("gpiochip='pinctrl-rp1'", WriteDelay::Posted),
        ("gpiochip='pinctrl-rp1' read_back=false", WriteDelay::None),
        ("gpiochip='pinctrl-bcm2711'", WriteDelay::UntilNextAccess),
        ("gpiochip='pinctrl-bcm2711' read_back=true", WriteDelay::UntilNextAccess),
        ("gpiochip='pinctrl-bcm2711' read_back=false", WriteDelay::None),
        ("gpiochip='pinctrl-bcm2835'", WriteDelay::None),
        ("gpiochip='expander'", WriteDelay::None),
        ("gpiochip='expander' read_back=true", WriteDelay::Unknown),
    ] {
        let bus = workers(&panel("a", "vk1640", &format!("clk=5 dio=6 {settings}"))).remove(0).bus;
        assert!(matches!(bus, Bus::Gpio { write_delay, .. } if write_delay == expected), "{settings}");
    }
}

#[test]
fn the_pins_of_a_bus_that_the_file_uses_are_refused() {
    let on_i2c = panel("timer", "vk16d33", "");
    let on_its_pins = panel("sign", "vk1640", "clk=3 dio=2");
    for text in [on_i2c.clone() + &on_its_pins, on_its_pins.clone() + &on_i2c] {
        assert_refused(&text, &["panels.sign.clk", "GPIO3", "/dev/i2c-1", "panel timer"]);
    }
    assert_eq!(workers(&(on_its_pins + &panel("timer", "vk16d33", "i2c=3"))).len(), 2);
    assert_eq!(workers(&(on_i2c + &panel("sign", "vk1640", "clk=3 dio=2 gpiochip='expander'"))).len(), 2);
}

#[test]
fn a_missing_device_leaves_its_panel_out_and_is_fatal_only_for_the_last() {
    let text = panel("a", "vk16d33", "i2c='/nonexistent/i2c-1'");
    let mut plan = Plan::new(&panels(&text), &Host::Real { held: &[] });
    assert!(plan.left_out[0].1.to_string().contains("enable I2C"));
    plan.workers = workers(&panel("b", "vk1640", "clk=5 dio=6"));
    let mut plan = plan.viable().unwrap();
    plan.workers.clear();
    assert!(matches!(plan.viable(), Err(SetupError::Device(_))));
}

#[test]
fn spi_is_named_in_any_usual_way_and_holds_a_chip_on_each_select() {
    for spelling in ["'0.1'", "0.1", "'spidev0.1'", "'/dev/spidev0.1'"] {
        let both = panel("a", "vk1638", &format!("spi={spelling}"))
            + &panel("b", "tm1620", "spi='0.0' clock_khz=250");
        let buses: Vec<Bus> = workers(&both).into_iter().map(|worker| worker.bus).collect();
        assert_eq!(
            buses[0],
            Bus::Spi { device: "/dev/spidev0.1".into(), hertz: 1_000_000, miso: MisoWiring::Wired }
        );
        assert_eq!(
            buses[1],
            Bus::Spi { device: "/dev/spidev0.0".into(), hertz: 250_000, miso: MisoWiring::Unused }
        );
    }
}

#[test]
fn spi_is_refused_with_the_reason_where_it_cannot_serve() {
    let on_spi = panel("a", "vk1638", "spi='0.0'");
    for (text, parts) in [
        (panel("a", "vk1638", "spi='0.0' clk=5"), &["panels.a.clk", "panels.a.spi"][..]),
        (panel("a", "vk1640", "spi='0.0'"), &["panels.a.spi", "start and stop"]),
        (panel("a", "ht16k33", "spi='0.0'"), &["panels.a.spi", "on I2C"]),
        (panel("a", "vk1638", "spi='CE0'"), &["CE0", "\"0.0\""]),
        (on_spi.clone() + &panel("b", "tm1628", "spi=0.0"), &["panels.b.spi", "panels.a.spi"]),
        (on_spi + &panel("b", "vk1640", "clk=5 dio=9"), &["panels.b.dio", "GPIO9", "SPI", "panel a"]),
    ] {
        assert_refused(&text, parts);
    }
}

#[test]
fn the_tm1628_group_is_clocked_at_500_khz_on_spi_unless_the_file_says_otherwise() {
    for (settings, expected) in [("spi=0.0", 500_000), ("spi=0.0 clock_khz=1000", 1_000_000)] {
        let bus = workers(&panel("a", "tm1628", settings)).remove(0).bus;
        assert!(matches!(bus, Bus::Spi { hertz, .. } if hertz == expected), "{settings}");
    }
}

fn warnings(text: &str, computer: Computer) -> Vec<String> {
    Plan::new(&panels(text), &Host::WithoutDevices(computer)).complete().unwrap().warnings
}

#[test]
fn a_line_beyond_the_header_is_refused_with_the_gpio_at_that_pin() {
    for (lines, parts) in [
        ("clk=27 dio=22 stb=36", &["panels.a.stb", "GPIO36 is not on", "header pin 36", "GPIO16"][..]),
        ("clk='GPIO40' dio=22 stb=17", &["panels.a.clk", "header pin 40", "GPIO21"]),
        ("clk=27 dio=28 stb=17", &["panels.a.dio", "header pin 28", "GPIO1,"]),
        ("clk=27 dio=39 stb=17", &["GPIO39 is not on", "GPIO0 to GPIO27"]),
    ] {
        let text = panel("a", "vk1638", lines);
        assert_refused(&text, parts);
        assert_eq!(warnings(&text, Computer::ComputeModule), [""; 0]);
        assert_eq!(
            warnings(&(text.clone() + "gpiochip = 'pinctrl-bcm2711'"), Computer::RaspberryPi),
            [""; 0]
        );
        let [warning] = &warnings(&text, Computer::Unknown)[..] else {
            panic!("not one warning for {lines}")
        };
        assert!(parts.iter().all(|part| warning.contains(part)), "{warning}");
    }
}

#[test]
fn a_key_on_a_pin_that_the_chip_lacks_is_left_out_unless_the_file_names_it() {
    for (chip, missing, real_keys) in [("tm1618", "K2-KS6", 5), ("tm1630", "K2-KS1", 7)] {
        let keys = |text: &str| workers(text)[0].schedules[0].chip.contacts.len();
        let plain = panel("a", chip, "clk=27 dio=22 stb=17");
        assert_eq!((keys(&plain), warnings(&plain, Computer::Unknown).len()), (real_keys, 0));
        for naming in ["keys.x = '{}'", "key_names.{} = 'x'", "key_codes.{} = 'KEY_A'"] {
            let text = plain.clone() + &naming.replace("{}", missing);
            assert_eq!(keys(&text), real_keys + 1, "{naming}");
            assert!(warnings(&text, Computer::Unknown)[0].contains(missing), "{naming}");
        }
    }
}

#[test]
fn the_wiring_list_gives_each_wire_with_its_header_pin() {
    for (chip, settings, wires) in [
        (
            "vk1638",
            "stb=17 clk='gpio27' dio=22",
            "STB: GPIO17, header pin 11|CLK: GPIO27, header pin 13|DIO: GPIO22, header pin 15",
        ),
        ("vk1640", "sclk=23 din=36", "CLK: GPIO23, header pin 16|DIN: line 36, with no known header pin"),
        (
            "tm1637",
            "clk=1 dio='P2' gpiochip='pcf'",
            r#"CLK: line 1 of chip "pcf"|DIO: line "P2" of chip "pcf""#,
        ),
        (
            "vk1638",
            "spi=0.1",
            "STB: GPIO7, header pin 26 (chip select)|CLK: GPIO11, header pin 23 (SCLK)|DIO: GPIO9, header pin 21 (MISO)|DIO: GPIO10, header pin 19 (MOSI), through a 1 k resistor",
        ),
        (
            "tm1620",
            "spi=3.0",
            "STB: chip select of /dev/spidev3.0|CLK: SCLK of /dev/spidev3.0|DIO: MOSI of /dev/spidev3.0",
        ),
        ("ht16k33", "", "SDA: GPIO2, header pin 3 (SDA)|SCL: GPIO3, header pin 5 (SCL)"),
    ] {
        let list = wiring_list(&panels(&panel("a", chip, settings))[0]);
        let all = format!("VCC: 3.3 V, header pin 1|GND: ground, header pin 6|{wires}");
        assert_eq!(list, all.split('|').map(|wire| format!("a {wire}\n")).collect::<String>());
    }
}

#[test]
fn modules_that_clash_are_refused_by_number() {
    let panel = |settings| format!("[panels.a]\n{settings}");
    for (settings, parts) in [
        (
            "chip = 'vk1638'\nclk = 27\ndio = 22\nstb = 17\nmodules = [{}, {}]",
            &["panels.a.stb (module 2): this line is also panels.a.stb (module 1)", "own STB"][..],
        ),
        (
            "chip = 'tm1637'\ndio = 22\nmodules = [{ clk = 5 }, { clk = 6 }]",
            &["dio (module 2)", "(module 1)"],
        ),
        ("chip = 'ht16k33'\nmodules = [{}, {}]", &["(module 2)", "0x70", "a module 1"]),
        ("chip = 'max7219'\nspi = '0.0'\nmodules = [{}, {}]", &["spi (module 2)", "chip select"]),
        (
            "chip = 'vk1638'\nclk = 27\ndio = 22\nmodules = [{ stb = 5 }, {}]",
            &["(module 2)", "`stb` is missing"],
        ),
    ] {
        assert_refused(&panel(settings), parts);
    }
}

#[test]
fn a_max7219s_wiring_list_has_5_volts_and_a_level_shifter() {
    let text = "[panels.a]\nchip = 'max7219'\nmodules = [{ spi = '0.1' }, { clk = 5, din = 6, cs = 4 }]";
    let list = wiring_list(&panels(text)[0]);
    for line in [
        "a module 1 VCC: 5 V, header pin 2",
        "a module 1 DIN: GPIO10, header pin 19 (MOSI), through a level shifter",
        "a module 2 LOAD: GPIO4, header pin 7, through a level shifter",
    ] {
        assert!(list.lines().any(|own| own == line), "{list}");
    }
}

#[test]
fn a_panels_own_line_has_no_other_use() {
    let front = |settings| panel("a", "vk1640", &format!("clk=27 dio=22 {settings}"));
    for (text, parts) in [
        (front("buzzer=27"), &["panels.a.buzzer", "also panels.a.clk"][..]),
        (
            front("switches.door='GPIO6' indicators.heat='gpio6'"),
            &["indicators.heat", "also panels.a.switches.door"],
        ),
        (front("knobs=[{a=5,b=5}]"), &["knobs[0].b", "also panels.a.knobs[0].a"]),
        (
            front("buzzer=5") + &panel("b", "vk16d33", "buzzer=5"),
            &["panels.b.buzzer", "also panels.a.buzzer"],
        ),
        (panel("b", "vk16d33", "buzzer=3"), &["GPIO3 is a pin of I2C"]),
        (front("buzzer=36"), &["header pin 36", "GPIO16"]),
        (front("keypad={rows=[5,6],columns=[12,5]}"), &["keypad.columns[1]", "also panels.a.keypad.rows[0]"]),
        (
            front("keypad={rows=[5],columns=[18]} buzzer={line=18,passive=true}"),
            &["buzzer.line", "keypad.columns[0]"],
        ),
        (
            front("buzzer={pwmchip=0,channel=1}") + "[panels.b]\nbuzzer={pwmchip=0,channel=1}",
            &["panels.b.buzzer", "also panels.a.buzzer"],
        ),
    ] {
        assert_refused(&text, parts);
    }
}

#[test]
fn the_wiring_list_has_a_panels_own_lines() {
    let text =
        panel("a", "vk16d33", "switches.door='GPIO6' knobs=[{a=19,b=26}] indicators.heat='GPIO12' buzzer=18");
    let list = wiring_list(&panels(&text)[0]);
    let expected = "a switch door: GPIO6, header pin 31, closing to ground
a knob 1 A: GPIO19, header pin 35, closing to ground
a knob 1 B: GPIO26, header pin 37, closing to ground
a indicator heat: GPIO12, header pin 32, through the LED and a resistor to ground
a buzzer: GPIO18, header pin 12, sounding when high (if it sounds between beeps, set active = \"low\")
";
    assert!(list.ends_with(expected), "{list}");
}

#[test]
fn a_switch_on_a_chip_is_listed_and_warned_of_where_it_would_hide_keys() {
    let config = crate::testing::panel_config("chip = 'tm1637'\nclk = 5\ndio = 6\nswitches.door = 'K1-SG2'");
    assert!(wiring_list(&config).ends_with("p switch door: between the chip's K1 and SG2\n"));
    let warnings = Plan::new(&[config], &Host::Simulated).warnings;
    assert!(matches!(&warnings[..], [only] if only.contains("one key at a time, so switch \"door\"")));
}

#[test]
fn the_wiring_list_tells_of_a_resistor_to_add_and_of_a_buzzer_that_sounds_from_power_on() {
    for (setting, ending) in [
        ("keys.ok = { line = 6, pull = 'none' }", "closing to ground, with a resistor to 3.3 V"),
        (
            "buzzer = { line = 18, active = 'low' }",
            "use one of GPIO4 to GPIO6, or add gpio=18=op,dh to config.txt",
        ),
        (
            "buzzer = { line = 6, active = 'low' }",
            "when low (if it sounds between beeps, set active = \"high\")",
        ),
        ("buzzer = { line = 13, passive = true }", "add dtoverlay=pwm,pin=13,func=4 to config.txt"),
        ("buzzer = { line = 17, passive = true }", "or add dtoverlay=pwm-gpio,gpio=17 to config.txt"),
        (
            "buzzer = { pwmchip = 2, channel = 1, active = 'low' }",
            "buzzer: pwmchip2 channel 1, passive, resting high",
        ),
        ("keypad = { rows = [5], columns = [6] }", "keypad column 1: GPIO6, header pin 31, with no resistor"),
        ("buzzer = 6", "use one of GPIO9 to GPIO27, or add gpio=6=op,dl to config.txt"),
    ] {
        let list = wiring_list(&crate::testing::panel_config(&format!("chip = 'vk16d33'\n{setting}")));
        assert!(list.trim_end().ends_with(ending), "{list}");
    }
}

#[test]
fn wiring_that_cannot_work_is_warned_of() {
    let warnings_of = |setting| {
        warnings(
            &format!("[panels.a]\nchip = 'tm1637'\nclk = 23\ndio = 24\n{setting}"),
            Computer::RaspberryPi,
        )
    };
    for (setting, part) in [
        ("buzzer = 'none'", "panels.a.buzzer: a Raspberry Pi has no line \"none\""),
        ("keys = { a = 'GPIO5-GPIO6' }", "panels.a.keys.a: a Raspberry Pi has no line \"GPIO5-GPIO6\""),
        ("keys.a = { line = 3, active = 'high' }", "GPIO3 has a fixed pull-up"),
        ("knobs = [{ a = { line = 2, pull = 'down' }, b = 4 }]", "GPIO2 has a fixed pull-up"),
        (
            "chords.both = ['K1-SG1', 'K1-SG2']",
            "chord \"both\" can never be pressed, as a tm1637 reads one key",
        ),
    ] {
        let warnings = warnings_of(setting);
        assert!(matches!(&warnings[..], [only] if only.contains(part)), "{warnings:?}");
    }
    for setting in ["buzzer = 'TXD1'", "keys.a = 'GPIO3'", "keys.a = 'GPIO6'\nchords.both = ['K1-SG1', 'a']"]
    {
        assert_eq!(warnings_of(setting), [""; 0]);
    }
}
