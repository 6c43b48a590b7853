//! Pasted text, and rules that are edited while the show is live.

use fiddlehead::{
    Seed, ShowAction,
    draw::{Quality, RenderMode},
    show::{Opened, Playback, SceneStatus, open},
};

use super::HeadlessShow;
use crate::scenes;

/// The scene that a text opens with its main settings, and the remarks; or else the error.
fn paste(text: &str) -> String {
    let (scene, settings, remarks) = match open::pasted(text.as_bytes(), &scenes().registry(), Seed(1))
        .map(|opening| (opening.opened, opening.remarks))
    {
        Ok((Opened::Recipe(moment), remarks)) => (moment.config.scene, moment.config.settings, remarks),
        Ok((Opened::Entries(items), remarks)) => (items[0].scene, items[0].settings.clone(), remarks),
        Ok((Opened::Palette(_), _)) => return "a palette".into(),
        Ok((Opened::Tour(_), _)) => return "the tour".into(),
        Err(error) => return error.to_string(),
    };
    let values = ["angles", "notation", "heading", "weights"].map(|name| settings.get(name));
    let words = std::iter::once(scene.id.0)
        .chain(values.into_iter().flatten())
        .chain(remarks.iter().map(String::as_str));
    words.collect::<Vec<_>>().join(" ")
}

#[test]
fn each_kind_of_pasted_text_opens_its_scene() {
    for (text, opened) in [
        ("[45°, −45°]\n", "monster 45,-45"),
        ("45/180/45/90", "monster3d 45,180,45,90"),
        (".5 0 0 .5 0 0\r\n.5 0 0 .5 1 0\r\n.5 0 0 .5 0 1\r\n", "fern"),
        ("a = .5 .5\nb = 0 0\nc = 0 0\nd = .5 .5\ne = 0 1\nf = 0 1", "fern"),
        ("two {\n.5 0 0 .5 0 0 .5\n.5 0 0 .5 1 1 .5\n}", "fern fractint"),
        ("Koch {\nAngle 6\nAxiom F\nF=F+F--F+F\n}", "garden fractint 0"),
        ("start: X\nX → F[+X]-X\nangle: 25", "garden 90"),
        ("axiom: A\nA → {f+f+f}F+(10)A\nangle: 60", "garden"),
        ("F=F+F-F", "garden it gives no angle, so that is 90°"),
        (
            "F → F+G-F\nG → GG\nangle: 120",
            "garden book it is read in the book's notation unless you set notation=fractint, which draws another figure",
        ),
        ("scene = 'flake'\n[settings]\nsides = 6", "flake"),
        ("#100c20, #e04080\n", "a palette"),
        ("https://example.org/#scene=monster&angles=45,-45", "monster 45,-45"),
        ("#seed=3&motion=calm", "the tour"),
    ] {
        assert_eq!(paste(text), opened, "{text}");
    }
    for (text, told) in [
        ("", "it is empty"),
        ("Dear Sir", "it is no L-system"),
        ("45, x2", "item 2"),
        (".5 0 0 .5 0 0\n.5 0 0 .5 1", "row "),
        ("axiom: A(1)\nA(s) → F(t)", "line 2, column 10"),
        ("axiom: A(1)\nA(s) → F(1/s)A(s-1)", "divides by zero"),
    ] {
        assert!(paste(text).contains(told), "{text}: {}", paste(text));
    }
}

#[test]
fn a_live_edit_keeps_the_last_figure_until_the_next_has_grown_or_failed() {
    let mut show = HeadlessShow::open(Some("garden"), 1);
    show.0.insert_resource(RenderMode::live(Quality::Low));
    show.jump_to(30.0);
    let edit =
        |show: &mut HeadlessShow, rules: &str| show.ask(ShowAction::PinSetting("rules", Some(rules.into())));
    let reads = |show: &HeadlessShow, text: &str| show.get::<SceneStatus>().readout == text;

    edit(&mut show, "axiom: A(1); order: 3\nA(s) → F(s)+A(s+1)");
    show.wait_until(|show| reads(show, "order 3, 3 segments"));
    edit(&mut show, "axiom: A(1); order: 3\nA(s) → F(1/s)+A(s-1)");
    show.wait_until(|show| show.get::<SceneStatus>().problem.is_some());
    assert!(reads(&show, "order 3, 3 segments") && show.was_told("line 2, column 11: it divides by zero"));
    edit(&mut show, "F → F(1");
    let refused = show.get::<Playback>().refused.as_ref().unwrap();
    assert!(refused.value == "F → F(1" && refused.error.to_string().contains("line 1, column 6"));
}
