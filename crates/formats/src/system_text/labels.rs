//! The words that stand before the parts of a system, in the languages of the larger Wikipedias.

use fiddlehead_maths::lsystem::{Header, Phase};

use super::statement::Certainty;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Label {
    Header(Header),
    /// The rules that follow belong to this phase.
    Section(Phase),
    /// How often the rules of the present section apply.
    Depth,
    /// The first or last line of an L-studio file.
    Frame,
}

const AXIOM: Label = Label::Header(Header::Axiom);
const ANGLE: Label = Label::Header(Header::Angle);
const ORDER: Label = Label::Header(Header::Order);

/// In lower case and without [`FILLERS`], with `|` between the wordings.
const WORDINGS: [(Label, &str); 17] = [
    (
        AXIOM,
        "axiom|start|initiator|premise|omega|initial|starting|initial state|initial condition|initial axiom|\
         axiome|axiome départ|mot départ|mot initial|axioma|axioma inicial|\
         assioma|aksjomat|axióm|axióma|aksiooma|aksioma|aksiyom|startwort|startsymbol|anfangswort|\
         startwoord|startord|départ|début|inicio|início|inici|inizio|cadena inicial|estado inicial|początek|\
         słowo początkowe|začátek|başlangıç|awal|tiên đề|bắt đầu|аксиома|аксіома|старт|начало|початок|инициатор|\
         公理|初期状態|初期値|初期文字列|開始|开始|起始|初始|初始状态|初始狀態|起点|起點|공리|시작|초기값|\
         البداية|بداية|مسلمة|البديهية|شروع|اصل|אקסיומה|התחלה",
    ),
    (
        ANGLE,
        "angle|left angle|right angle|delta|theta|turning angle|turn angle|rotation angle|angle rotation|\
         angle increment|branching angle|branch angle|default angle|winkel|drehwinkel|ángulo|angulo|ângulo|\
         ángulo giro|angolo|angolo rotazione|hoek|draaihoek|kąt|kąt obrotu|úhel|úhel otočení|vinkel|kulma|szög|unghi|\
         açı|sudut|góc|угол|угол поворота|кут|кут повороту|角度|角|回転角|旋转角度|转角|각도|각|الزاوية|زاوية|زاویه|זווית",
    ),
    (
        ORDER,
        "order|iterations|iteration|iter|iters|generations|gens|derivation length|recursions|recursion depth|\
         recursion level|iteration depth|iterationen|iterationstiefe|rekursionstiefe|generationen|ordnung|itérations|\
         générations|ordre|iteraciones|generaciones|orden|iterações|gerações|ordem|iterazioni|generazioni|ordine|\
         iteraties|generaties|iteracje|iteracji|iterace|iterací|iterationer|iterasi|итерации|итераций|поколения|\
         порядок|ітерації|ітерацій|反復回数|繰り返し回数|世代数|迭代次数|迭代次數|迭代|반복|반복 횟수|التكرارات|تکرار",
    ),
    (
        Label::Header(Header::Rules),
        "rules|rule|productions|production|production rules|production rule|rewrite rules|rewrite rule|\
         rewriting rules|rewriting rule|replacement rules|replacement rule|substitutions|ruleset|generator|regel|regeln|regels|\
         regler|produktionsregeln|produktionsregel|ersetzungsregeln|ersetzungsregel|règle|règles|regle|regles|regla|\
         reglas|regra|regras|regole produzione|règle production|règles production|règles réécriture|reglas producción|\
         regras produção|reguły produkcji|правила вывода|порождающие правила|порождающее правило|regola|regole|reguła|reguły|pravidla|pravidlo|přepisovací pravidla|säännöt|szabályok|\
         kurallar|kural|aturan|quy tắc|luật|правила|правило|規則|规则|置換規則|生成規則|ルール|규칙|القواعد|قواعد|قوانین|כללים",
    ),
    (
        Label::Header(Header::Alphabet),
        "variables|variable|constants|constant|alphabet|symbols|terminals|nonterminals|module|variablen|konstanten|\
         symbole|constantes|constante|alfabeto|variáveis|variabili|costanti|variabelen|constanten|alfabet|zmienne|\
         stałe|abeceda|proměnné|konstanty|variabler|konstanter|değişkenler|sabitler|variabel|konstanta|biến|hằng|\
         переменные|константы|алфавит|змінні|константи|変数|定数|变量|變量|變數|变数|常量|常数|常數|변수|상수|\
         المتغيرات|الثوابت|متغیرها|משתנים|קבועים",
    ),
    (Label::Header(Header::Step), "step|step length|step size"),
    (Label::Header(Header::Heading), "heading"),
    (Label::Header(Header::Scale), "scale|length factor|step size scale|length scale factor"),
    (Label::Header(Header::Tropism), "tropism"),
    (Label::Header(Header::Draw), "draw"),
    (Label::Header(Header::Move), "move"),
    (Label::Header(Header::Ignore), "ignore"),
    (Label::Section(Phase::Interpretation), "homomorphism|interpretation"),
    (Label::Section(Phase::Decomposition), "decomposition"),
    (Label::Depth, "maximum depth"),
    (Label::Frame, "lsystem"),
    (Label::Frame, "endlsystem"),
];

/// Wordings that may also mean something else.
const LIKELY_WORDINGS: [(Label, &str); 4] = [
    (AXIOM, "seed|base|init"),
    (ANGLE, "turn|rotation|alpha|phi"),
    (
        ORDER,
        "depth|max depth|level|levels|steps|generation|max iterations|tiefe|profondeur|profundidad|глубина",
    ),
    (
        Label::Header(Header::Heading),
        "start angle|starting angle|initial angle|start heading|initial heading|startwinkel",
    ),
];

/// A label that has one of these in it is likely to be that kind.
const STEMS: [(Label, &str); 2] =
    [(AXIOM, "axiom|аксиом"), (ANGLE, "angle|winkel|ngulo|angolo|hoek|угол|角")];

/// Words that say nothing of a label's kind, those of programs' declarations among them.
const FILLERS: &str = "the|is|are|of|with|for|in|number|num|no|nb|count|value|word|symbol|degrees|deg|\
     const|let|var|int|float|double|string|str|char|static|final|private|public|self|this|set|add|put|\
     de|di|del|der|des|la|le|el|anzahl|nombre|número|numero|aantal|liczba|počet|число|количество|кількість";

fn lists(list: &str, wording: &str) -> bool {
    list.split('|').any(|listed| listed == wording)
}

pub fn is_filler(word: &str) -> bool {
    lists(FILLERS, word)
}

/// The words of a label in lower case. `startAngle` and `start_angle` are two.
pub fn words(label: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut before = ' ';
    for char in label.chars() {
        let is_new_word =
            before.is_lowercase() && char.is_uppercase() || before.is_numeric() != char.is_numeric();
        spaced.extend(is_new_word.then_some(' '));
        spaced.push(if char.is_ascii() && !char.is_alphanumeric() { ' ' } else { char });
        before = char;
    }
    spaced.to_lowercase().split_whitespace().map(String::from).collect()
}

fn find(words: impl Iterator<Item = String>) -> Option<(Label, Certainty)> {
    let wording = words.filter(|word| !is_filler(word)).collect::<Vec<_>>().join(" ");
    let among = |table: &[(Label, &str)]| table.iter().find(|row| lists(row.1, &wording)).map(|row| row.0);
    (among(&WORDINGS).map(|label| (label, Certainty::Labelled)))
        .or_else(|| among(&LIKELY_WORDINGS).map(|label| (label, Certainty::Likely)))
}

/// A label that has a sign such as `:` after it. It may have a number, a symbol or a unit, as in `Angle δ (degrees)`.
pub fn before_sign(label: &str) -> Option<(Label, Certainty)> {
    let words = words(label.split(" (").next().unwrap_or_default());
    let is_word = |word: &String| {
        !word.starts_with(char::is_numeric)
            && (word.chars().count() > 1 || word.starts_with(|char| char > 'ӿ'))
    };
    find(words.into_iter().filter(is_word))
}

/// A label that has only a space after it.
pub fn before_space(label: &str) -> Option<(Label, Certainty)> {
    let is_plain = label.chars().all(|char| char.is_alphabetic() || " \t_*".contains(char));
    find(words(label).into_iter())
        .filter(|_| is_plain)
        .map(|(label, certainty)| (label, certainty.min(Certainty::Stated)))
}

/// The letter of a label that declares one, as `const n` does.
pub fn declared_letter(label: &str) -> Option<char> {
    let letter = label.chars().next_back().filter(|letter| letter.is_alphabetic())?;
    let declaration = label.strip_suffix(letter)?.strip_suffix([' ', '.'])?;
    words(declaration).iter().all(|word| is_filler(word)).then_some(letter)
}

/// What an unknown label is likely to be.
pub fn by_stem(label: &str) -> Option<Label> {
    let label = label.to_lowercase();
    STEMS.iter().find(|row| row.1.split('|').any(|stem| label.contains(stem))).map(|row| row.0)
}

/// The letters that books use for labels.
pub fn of_letter(letter: char) -> Option<(Header, Certainty)> {
    match letter {
        'ω' | 'Ω' => Some((Header::Axiom, Certainty::Labelled)),
        'δ' | 'Δ' | 'θ' | 'Θ' | 'ϑ' => Some((Header::Angle, Certainty::Labelled)),
        'α' | 'φ' | 'ϕ' | 'ø' | '∂' => Some((Header::Angle, Certainty::Stated)),
        'n' | 'N' => Some((Header::Order, Certainty::Labelled)),
        _ => None,
    }
}
