//! A site's starting states, and the dials of its controls.

mod desk;

use desk::Desk;

const KILN: &str = "format = 1
name = 'kiln'
points = 'points.csv'
contacts = 'contacts.csv'
signal = [
    { name = 'valve', kind = 'constant', value = 40 },
    { name = 'burner', kind = 'constant', value = 0 },
    { name = 'heat', kind = 'lag', input = 'valve', time = '1h', gain = 10, bias = 20 },
]
[computer]
program = 'standard'
";

const STARTS: &str = "[[start]]
name = 'firing'
[[start]]
name = 'cold'
about = 'The burner is out'
signals = { valve = 0 }
off = ['BURNER']
[[control]]
name = 'Fuel'
signal = 'valve'
range = [0, 60]
unit = '%'
";

fn kiln(more: &str) -> Desk {
    let desk = Desk::new();
    let contacts = "address,tag,kind,signal,start\nO2.1,BURNER,output,burner,on\n";
    desk.put("site.toml", format!("{KILN}{more}"))
        .put("points.csv", "tag,signal,min,max\nTI1,heat,0,1000\n")
        .put("contacts.csv", contacts);
    desk
}

fn run(desk: &Desk, options: &[&str], script: &str) -> (i32, String) {
    desk.put("script", script);
    desk.br340(&[&["run", "script"], options].concat())
}

#[test]
fn a_fresh_plant_begins_in_the_first_state_or_in_the_one_that_is_named() {
    let desk = kiln(STARTS);
    let firing = "wait 5s\nassert TI1 420\nassert BURNER on";
    let cold = "wait 5s\nassert TI1 20\nassert BURNER off";
    assert_eq!(run(&desk, &["--site", "."], firing).0, 0);
    assert_eq!(run(&desk, &["--site", ".", "--start", "COLD"], cold).0, 0);
    assert_eq!(run(&desk, &["--site", ".", "--start", "firing"], cold).0, 1);
    let (_, printed) = desk.br340(&["site", "check", "."]);
    assert!(
        printed.contains("--start cold: The burner is out"),
        "{printed}"
    );
}

#[test]
fn a_snapshot_goes_on_alike_whatever_state_its_plant_began_in() {
    let fault = "[[fault]]\nname = 'leak'\nsignal = 'valve'\nvalue = 5\n";
    let desk = kiln(&format!("{STARTS}{fault}"));
    let rest = "fault leak\nwait 9s\nclear leak\nwait 9s\nexamine HASH";
    let first = format!("wait 5s\nsave saved\n{rest}");
    let (_, straight) = run(&desk, &["--site", ".", "--start", "cold"], &first);
    let (_, restored) = run(&desk, &["--site", "."], &format!("restore saved\n{rest}"));
    assert!(straight.contains("HASH"), "{straight}");
    assert_eq!(straight.lines().last(), restored.lines().last());
}

#[test]
fn a_state_that_the_site_lacks_is_refused_with_those_that_it_has() {
    let (code, printed) = run(&kiln(STARTS), &["--site", ".", "--start", "colt"], "");
    assert!(
        code == 2 && printed.contains("it has firing, cold"),
        "{printed}"
    );
    let (code, printed) = run(&kiln(""), &["--site", ".", "--start", "cold"], "");
    assert!(
        code == 2 && printed.contains("no starting states"),
        "{printed}"
    );
}

#[test]
fn the_cold_reactor_stays_cold_until_its_feed_is_started() {
    let script = "wait 20min\nassert feed.flow 0\ne TI101\npress p101a-start\nwait 70min\n\
                  assert UZ101 off\ne TI101";
    let (code, printed) = run(&Desk::new(), &["--start", "cold"], script);
    assert!(code == 0 && !printed.contains("HIGH"), "{printed}");
    let has_warmed = printed.contains("TI101: 62.") && printed.contains("TI101: 124.");
    assert!(has_warmed, "{printed}");
}

#[test]
fn a_dial_takes_only_what_is_within_its_range() {
    let desk = kiln(STARTS);
    assert_eq!(
        run(&desk, &["--site", "."], "set valve 60 %\nassert valve 60").0,
        0
    );
    for (value, why) in [
        ("61", "from 0 to 60 %"),
        ("-1", "from 0 to 60 %"),
        ("bad", "bad"),
    ] {
        let (code, printed) = run(&desk, &["--site", "."], &format!("set valve {value}"));
        assert!(code == 2 && printed.contains(why), "{printed}");
    }
}

#[test]
fn site_check_names_what_is_wrong_with_a_state_or_a_control() {
    for (table, keys, why) in [
        ("start", "signals = { vlave = 1 }", "did you mean valve"),
        ("start", "signals = { valve = nan }", "must be a number"),
        (
            "start",
            "on = ['BURNER']\noff = ['BURNER']",
            "already listed",
        ),
        ("start", "on = ['HORN']", "HORN"),
        ("start", "[[start]]\nname = 'a'", "has this name"),
        ("control", "", "needs shows"),
        ("control", "signal = 'valve'", "needs its range"),
        (
            "control",
            "signal = 'heat'\nrange = [0, 1]",
            "its own value",
        ),
        (
            "control",
            "signal = 'valve'\nrange = [1, 0]",
            "low below high",
        ),
        (
            "control",
            "signal = 'valve'\nrange = [0, 1]\nstep = 0",
            "a step is",
        ),
        ("control", "shows = 'TI1'\nstep = 1", "needs a signal"),
        ("control", "buttons = ['BURNER']", "not of the kind button"),
    ] {
        let desk = kiln(&format!("[[{table}]]\nname = 'a'\n{keys}\n"));
        let (code, printed) = desk.br340(&["site", "check", "."]);
        assert!(code == 1 && printed.contains(why), "{why}: {printed}");
    }
}
