use super::*;

fn render(source: &str, reading: &str) -> Result<String, String> {
    let template = Template::parse(source, TemplateKind::Text, true).unwrap();
    template.render(&Variables::of_output(reading))
}

fn alert(source: &str, reading: &str) -> Result<bool, String> {
    let template = Template::parse(source, TemplateKind::Alert, true).unwrap();
    template.is_true(&Variables::of_output(reading))
}

#[test]
fn templates_act_as_in_home_assistant() {
    let sensor = r#"{"AM2301": {"Humidity": 48.2, "Dew": null, "T": "21.5"}, "l": [3, null]}"#;
    for (source, reading, expected) in [
        ("{{ value | round }}", "21.6", "22"),
        (
            "{{ value | round(0) }} {{ value | round(1) }}",
            "-0.04",
            "0 0.0",
        ),
        ("{{ value | round(precision=1) }}", "21.64", "21.6"),
        ("{{ value | round(0, 'floor') }}", "21.6", "21"),
        (
            "{{ (value / 1000 * 1.8 + 32) | round(1) }}°F",
            "21500",
            "70.7°F",
        ),
        ("{{ value }} {{ raw }}", "11.10", "11.1 11.10"),
        ("{{ value.split('=')[1].upper() }}", "temp=hot", "HOT"),
        ("{{ '%05.1f' | format(value) }}", "2.25", "002.2"),
        ("{{ value_json.AM2301.Humidity }}", sensor, "48.2"),
        ("{{ value.AM2301.T | round }}", sensor, "22"),
        ("{{ value.AM2301.Dew | default('-') }}", sensor, "-"),
        (
            "{{ value.AM2301.Dew | float(0) }} {{ value.x | int(7) }}",
            sensor,
            "0 7",
        ),
        (
            "{{ value.AM2301.Dew is none }} {{ value.l[1] == none }}",
            sensor,
            "True True",
        ),
        (
            "{{ 'on' if value == '1' }}{{ 'x' if value == 'Offline' }}",
            "1",
            "on",
        ),
        ("{{ 'off' if value == 0 else value }}", "Offline", "Offline"),
        (
            "{% for n in range(4) if n > 1 %}{{ n }}{% endfor %}",
            "",
            "23",
        ),
        ("{{ value }}", "{{ 7 * 7 }}", "{{ 7 * 7 }}"),
        ("{{ value }}", "<b>&", "<b>&"),
        ("{{ value * 10 }} {{ 1 + value }}", "05", "50 6"),
        (
            "{{ value / 2 }} {{ value + '!' }}",
            r#""21.5""#,
            "10.75 21.5!",
        ),
        ("{{ '#' * value }}", "3", "###"),
        ("{{ raw.zfill(4) }}{{ raw.rjust(3) }}", "-7", "-007 -7"),
        ("{{ raw.ljust(3, '.') }}{{ raw.center(4) }}", "é", "é.. é  "),
    ] {
        assert_eq!(render(source, reading).as_deref(), Ok(expected), "{source}");
    }
}

#[test]
fn strings_are_cut_as_python_cuts_them() {
    for (pieces, reading, expected) in [
        ("raw.partition('=')", "a=b=c", "a|=|b=c"),
        ("raw.partition('=')", "abc", "abc||"),
        ("raw.rpartition('=')", "a=b=c", "a=b|=|c"),
        ("raw.rpartition('=')", "abc", "||abc"),
        ("raw.rsplit('/', 1)", "a/b/c", "a/b|c"),
        ("raw.rsplit('/', -1)", "/a//b", "|a||b"),
        ("raw.rsplit(none, 1)", " a b  c ", " a b|c"),
        ("raw.rsplit()", " a b  c ", "a|b|c"),
        ("raw.rsplit()", " ", ""),
        (
            "[raw.removeprefix('t='), raw.removesuffix('C')]",
            "t=4C",
            "4C|t=4",
        ),
        (
            "[raw.removeprefix('C'), raw.removesuffix('t')]",
            "t=4C",
            "t=4C|t=4C",
        ),
    ] {
        let source = format!("{{{{ {pieces} | join('|') }}}}");
        assert_eq!(
            render(&source, reading).as_deref(),
            Ok(expected),
            "{source}"
        );
    }
    assert!(render("{{ raw.rsplit('') }}", "ab").is_err());
}

#[test]
fn a_field_that_is_missing_or_null_is_a_failure() {
    for reading in [r#"{"t": null}"#, "{}", "Offline", "null"] {
        for source in [
            "{{ value.t }}",
            "{{ value.t ~ 'C' }}",
            "{{ value.t | round }}",
            "{{ value.t | float }}",
            "{{ value.t | upper }}",
            "{{ value.get('t') }}",
            "{{ 'open' if value.t else 'shut' }}",
        ] {
            let result = render(source, reading);
            assert!(result.is_err(), "{source} of {reading}: {result:?}");
        }
    }
    let cause = render("{{ value.a.b }}", r#"{"a": {}}"#).unwrap_err();
    assert_eq!(cause, "`value.a.b` is missing or null");
}

#[test]
fn a_text_that_is_a_number_counts_as_one() {
    for (source, reading, expected) in [
        ("value > 90", r#""21.5""#, false),
        ("{{ value > 90 }}", r#""100""#, true),
        ("value <= 9", "09", true),
        ("value * 10 > 90", r#""5""#, false),
        ("raw > '9'", "10", true),
        ("0 < value < 50", r#""21.5""#, true),
        ("0 < value < 20", r#""21.5""#, false),
        ("30 < value < 50", r#""21.5""#, false),
        ("value > 1 and value < 3 or value > 8", "2", true),
        ("value is gt 90", r#""21.5""#, false),
        ("value >= '22:00'", "23:10", true),
        ("value == 'Offline'", "Offline", true),
        ("value != 0", "0.0", false),
        ("raw", "0", false),
        ("value", "False", false),
    ] {
        assert_eq!(
            alert(source, reading),
            Ok(expected),
            "{source} of {reading}"
        );
    }
}

#[test]
fn a_word_never_sets_off_an_alert() {
    for word in ["Offline", r#""Offline""#, "nan", "inf", ""] {
        for source in [
            "value > 90",
            "90 < value",
            "value >= '90'",
            "not value < 5",
            "0 < value < 50",
            "value > 0 > -1",
            "value is gt 90",
            "[value] | select('>', 90) | list",
            "value != 0",
            "value",
            "not value.ok",
            "value.t is gt 90",
            "value | float > 90",
        ] {
            let result = alert(source, word);
            assert!(result.is_err(), "{source} of {word}: {result:?}");
        }
    }
    let cause = alert("value > 90", "Offline").unwrap_err();
    assert_eq!(cause, "'Offline' is not a number");
}

#[test]
fn a_template_that_loops_or_grows_without_end_fails() {
    for source in [
        "{% for a in range(9999) %}{% for b in range(9999) %}{% endfor %}{% endfor %}",
        "{{ '#' * value }}",
        "{{ raw.zfill(value) }}",
        "{{ '%99999999999d' | format(value) }}",
        "{% set n = namespace(t=raw) %}{% for a in range(99) %}{% set n.t = n.t ~ n.t %}{% endfor %}",
        "{% for a in [1] recursive %}{{ loop([1]) }}{% endfor %}",
    ] {
        assert!(render(source, "99999999999").is_err(), "{source}");
    }
}
