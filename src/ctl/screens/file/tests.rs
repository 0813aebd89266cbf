use super::*;
use crate::client::{Align, MessageOptions, Transition};

fn read(text: &str) -> Result<Vec<Screen>, String> {
    parse(text, "/etc/my.toml".as_ref(), "screens")
}

#[test]
fn keys_at_the_top_are_defaults() {
    let screens = read(
        "Transition = 'ROLL'\ndwell = 2\nevery = '1h'\ntimeout = '2h'\nalert = 'value > 9'
         [[screen]]\ntime = '%R'\ndwell = '1.5S'\nblink_characters = 2
         [[Screen]]\nname = 'two'\nfile = 'x'\npriority = '-3'\nblink-characters = '2, 5'
         [[screen]]\ntext = 'Hi'\nalign = 'right'\ndisplay = 'hall'",
    );
    let screens = screens.unwrap();
    let all = MessageOptions::new().transition(Transition::Roll);
    let all = all.dwell(Duration::from_secs(2));
    let first = all.clone().order(1).dwell(Duration::from_millis(1500));
    let expected = [
        ("screens.1", first.blink_characters(vec![2])),
        (
            "screens.two",
            all.clone()
                .order(2)
                .priority(-3)
                .blink_characters(vec![2, 5]),
        ),
        ("screens.3", all.order(3).align(Align::Right)),
    ];
    for (screen, (key, options)) in screens.iter().zip(expected) {
        assert_eq!(screen.key(), key);
        assert_eq!(flags::message_options(&screen.settings), options);
    }
    let hour = Duration::from_secs(3600);
    assert!(matches!(screens[1].source, Source::Polled { every, .. } if every == hour));
    let timeouts = Vec::from_iter(screens.iter().map(|screen| screen.timeout));
    assert_eq!(timeouts, [None, Some(2 * hour), None]);
    assert!(screens[1].alert.is_some() && screens[2].alert.is_none());
}

#[test]
fn a_single_table_is_accepted_as_a_list() {
    assert_eq!(read("[screen]\ntext = 'Hi'").unwrap().len(), 1);
}

#[test]
fn a_mistake_has_its_line_and_a_remedy() {
    let long = format!("name = '{}'", "n".repeat(51));
    #[rustfmt::skip]
    let mistakes = [
        ("comand = 'x'", "unknown key \"comand\"", "Did you mean \"command\"?"),
        ("time = '%R'", "two sources, file and time", "[[screen]] heading before each"),
        ("text = '{{ value'", "text does not parse", "Write a Jinja template"),
        ("text = '{{ vaule }}'", "unknown variable \"vaule\"", "value and raw"),
        ("text = '{{ states(\"x\") }}'", "unknown variable \"states\"", "value and raw"),
        ("text = '{{ value | rond if false }}'", "unknown filter \"rond\"", "round"),
        ("when = 'value is od'", "unknown test \"od\"", "minijinja"),
        ("alert = 'value >'", "alert does not parse", "value > 90"),
        ("alert = '{{ value }} > {{ 9 }}'", "alert does not parse", "one Jinja expression"),
        ("order = 2", "order cannot be set", "Move the screen"),
        ("every = 0", "every cannot be 0", "from 50ms to 49 days"),
        ("dwell = 'long'", "dwell cannot be \"long\"", "such as 500ms"),
        ("align = 'rihgt'", "not one of left", "Did you mean \"right\"?"),
        ("brightness = 101", "101 is out of range", "0 to 100"),
        ("alert-brightness = 9", "no effect without alert", "Remove it."),
        ("fahrenheit = true", "no effect on a file screen", "Remove it."),
        ("locale = 'german'", "locale cannot be \"german\"", "de_DE"),
        ("display = 'a b'", "display cannot be \"a b\"", "name of a display"),
        ("blink-characters = [-1]", "cannot be this array", "[2, 5]"),
        ("name = 1", "has the key \"screens.1\" too", "another name"),
        ("name = 'alert.1'", "has the key \"screens.alert.1\" too", "another name"),
        (&long, "is over 64 bytes", "shorter name"),
        ("text = “Hi”", "is not valid TOML", "straight quotes"),
    ];
    for (line, cause, remedy) in mistakes {
        let text = format!("[[screen]]\ntext = 'Hi'\n[[screen]]\nfile = 'x'\n{line}");
        check_mistake(&text, 5, cause, remedy);
    }
    #[rustfmt::skip]
    let mistakes = [
        ("", 1, "there is no screen", "[[screen]]"),
        ("\n[[screens]]", 2, "unknown key \"screens\"", "Did you mean \"screen\"?"),
        ("\ntime = '%R'", 2, "belongs to one screen", "below a [[screen]] heading"),
        ("\nevery = 'x'\n[[screen]]\ntext = 'Hi'", 2, "every cannot be", "500ms"),
        ("screen = 1", 1, "screen cannot be 1", "[[screen]]"),
        ("\n[[screen]]\ndwell = 1", 2, "screen \"1\": it has nothing to show", "stat, time"),
        ("[[screen]]\ntext = '{{ value }}'", 2, "unknown variable", "a source"),
        ("[[screen]]\nstat = 'mem'", 2, "not one of cpu", "Did you mean \"memory\"?"),
        ("[[screen]]\ntime = '%Q'", 2, "time cannot be \"%Q\"", "strftime"),
        ("[[screen]]\nuntil = '20.3.2027'", 2, "until cannot be", "2027-03-20"),
        ("[[screen]]\nuntil = '27-03-20'", 2, "until cannot be", "2027-03-20"),
        ("[[screen]]\nuntil = 2027-03-20T10:00:00Z", 2, "until cannot be", "no zone"),
        ("[[screen]]\ncommand = ' '", 2, "command cannot be", "a line for the shell"),
    ];
    for (text, line, cause, remedy) in mistakes {
        check_mistake(text, line, cause, remedy);
    }
    let screen = "[[screen]]\ntext = 'Hi'\n";
    assert!(read(&screen.repeat(100)).is_ok());
    check_mistake(&screen.repeat(101), 201, "more than 100 screens", "Remove");
}

#[track_caller]
fn check_mistake(text: &str, line: usize, cause: &str, remedy: &str) {
    let error = read(text).err().unwrap_or_else(|| panic!("valid: {text}"));
    assert!(
        error.starts_with(&format!("/etc/my.toml:{line}: ")),
        "{error}"
    );
    assert!(error.contains(cause) && error.contains(remedy), "{error}");
}
