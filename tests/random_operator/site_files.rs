//! The folders of the sites under test: copies of two that are built in, and three made up.

use std::fs;
use std::path::Path;

use crate::dice::Dice;
use crate::site::Site;
use crate::time::SECOND;

/// Labels of the program at which a core parity error may strike. These run with interrupts let in,
/// since a bad word anywhere else stops the processor.
pub const STRUCK_LABELS: [&str; 4] = ["TICK", "PUT_HEAD", "FINISH", "FINISH_1"];
/// The cells of a point at which one may.
pub const STRUCK_CELLS: [&str; 3] = ["HIGH", "LOW", "VALUE"];

const TRIP_LOGIC: &str = ".MFN\nY50 = X10 + Y50 * /X7 * /Y22\n.END\n";
const TRIP_CONTACTS: &str = "\
address,tag,name,kind,signal,on,off,alarm,priority,delay
X7,TRIP-RESET,Reset the trip,button,,,,,,
X10,HAND-TRIP,Trip by hand,button,,,,,,
Y22,REMOTE-RESET,Reset from the 340,storage,,,,,,
Y50,UZ101,Plant trip,retentive,,PLANT TRIP,PLANT RESET,on,,
";

#[derive(Clone, Copy, PartialEq, Debug)]
pub enum Kind {
    Reactor,
    Logger,
    Plain,
    Tight,
    Far,
    /// The reactor, which the operator keeps handing to its optimiser.
    ClosedLoop,
}

impl Kind {
    pub const ALL: [Self; 6] = [
        Self::Reactor,
        Self::Logger,
        Self::Plain,
        Self::Tight,
        Self::Far,
        Self::ClosedLoop,
    ];

    pub fn quick_cases(self) -> u64 {
        match self {
            Self::Reactor | Self::ClosedLoop => 6,
            Self::Plain => 3,
            Self::Logger | Self::Tight | Self::Far => 2,
        }
    }

    pub fn scan(self) -> u64 {
        match self {
            Self::Reactor | Self::ClosedLoop => SECOND,
            Self::Plain => 2 * SECOND,
            Self::Logger | Self::Tight | Self::Far => 5 * SECOND,
        }
    }

    pub fn core_words(self) -> u64 {
        match self {
            Self::Logger | Self::Plain | Self::Tight => 12288,
            Self::Reactor | Self::ClosedLoop | Self::Far => 32768,
        }
    }

    pub fn write(self, folder: &Path, seed: u64) {
        match self {
            Self::Reactor | Self::ClosedLoop => copy_built_in("reactor", folder),
            Self::Logger => copy_built_in("logger", folder),
            Self::Plain => self.make_up(60, folder, seed),
            Self::Tight => self.make_up(340, folder, seed),
            Self::Far => self.make_up(900, folder, seed),
        }
        add_faults(folder, &Site::read(folder, self));
    }

    fn make_up(self, points: usize, folder: &Path, seed: u64) {
        let core = self.core_words();
        let scan = self.scan() / SECOND;
        let settings = format!(
            "format = 1\nname = 'made-up'\ntitle = 'The {self:?} layout'\n\
             points = 'points.csv'\ncontacts = 'contacts.csv'\n\
             signal = [{{ name = 'steady', kind = 'constant', value = 500 }},\n\
             {{ name = 'open', kind = 'constant', value = 0 }}]\n\
             [computer]\ncore = {core}\ndrum = 65536\nprogram = 'standard'\nscan = '{scan}s'\n\
             high_speed_multiplexer = true\n\
             [pdp14]\nlogic = 'logic.bool'\nreset = 'REMOTE-RESET'\n"
        );
        let mut dice = Dice::new(seed);
        fs::write(folder.join("site.toml"), settings).unwrap();
        fs::write(folder.join("logic.bool"), TRIP_LOGIC).unwrap();
        fs::write(folder.join("points.csv"), point_rows(points, &mut dice)).unwrap();
        fs::write(folder.join("contacts.csv"), contact_rows(&mut dice)).unwrap();
    }
}

fn copy_built_in(name: &str, folder: &Path) {
    let sites = Path::new(env!("CARGO_MANIFEST_DIR")).join("images/sites");
    for entry in fs::read_dir(sites.join(name)).unwrap() {
        let entry = entry.unwrap();
        if entry.path().is_file() {
            fs::copy(entry.path(), folder.join(entry.file_name())).unwrap();
        }
    }
}

/// The cells of the columns `priority` and `delay`.
fn alarm_cells(dice: &mut Dice) -> String {
    let priority = dice.pick(&["", "1", "2", "3", "3"]);
    let delay = dice.pick(&["", "", "", "3", "8", "20"]);
    format!("{priority},{delay}")
}

fn point_rows(points: usize, dice: &mut Dice) -> String {
    let mut rows = "tag,unit,signal,min,max,decimals,low,high,deadband,priority,delay\n".to_owned();
    for number in 1..=points {
        let alarm = alarm_cells(dice);
        rows += &format!("PT{number},PSI,steady,0,1000,1,250,750,5,{alarm}\n");
    }
    rows
}

fn contact_rows(dice: &mut Dice) -> String {
    let mut rows = TRIP_CONTACTS.to_owned();
    for line in 1..=8 {
        let alarm = alarm_cells(dice);
        rows += &format!("I3.{line},XS{line},Door,contact,open,DOOR OPEN,DOOR SHUT,on,{alarm}\n");
    }
    rows
}

/// The name of the fault that strikes a word of core.
pub fn strike_name(label: &str) -> String {
    format!("strike-{}", label.to_lowercase().replace(['.', '_'], "-"))
}

pub fn break_name(tag: &str) -> String {
    format!("break-{}", tag.to_lowercase())
}

fn add_faults(folder: &Path, site: &Site) {
    let path = folder.join("site.toml");
    let mut settings = fs::read_to_string(&path).unwrap();
    let mut add = |name: &str, effect: &str| {
        settings += &format!("\n[[fault]]\nname = '{name}'\nabout = 'A test'\n{effect}\n");
    };
    add("power", "machine = 'power'");
    add("drum", "machine = 'drum-parity'");
    add("hang", "machine = 'hang'\nat = 'TICK'");
    for label in site.struck_labels() {
        let effect = format!("machine = 'core-parity'\nat = '{label}'");
        add(&strike_name(&label), &effect);
    }
    for &point in site.favourites() {
        let tag = &site.sources[point].tag;
        add(&break_name(tag), &format!("open = '{tag}'"));
    }
    fs::write(path, settings).unwrap();
}
