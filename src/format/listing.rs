//! An automaton as lists of numbers and texts, halfway between a file and an [`Automaton`].

use super::ReadOptions;
use super::label_table::LabelTable;
use crate::automaton::{Automaton, Names, StateId, WeightId};
use crate::collections::{Interner, Lists, sort_by_number};
use crate::control::Control;
use crate::error::Result;
use crate::label::{Alphabet, Context, Kind, Label, Labelset, Letter, print_entry};
use crate::limits::Limit;
use crate::text::{Cursor, Style};
use crate::weight::{Booleans, Semiring, Weight, Weightset};

/// The id of the weight one.
pub const ONE: u32 = 0;

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    pub source: StateId,
    pub label: u32,
    pub weight: u32,
    pub target: StateId,
}

pub struct Listing<'t> {
    pub context: Context,
    pub(super) state_count: usize,
    pub(super) names: Names,
    pub(super) labels: LabelTable,
    /// The text of each weight. When reading, that of [`ONE`] is a placeholder.
    pub(super) weights: Interner<String>,
    /// Where each weight was first read.
    places: Vec<Option<Cursor<'t>>>,
    /// For a binary format, in place of those texts: the weights themselves.
    pub(super) values: Vec<Weight>,
    /// When writing, sorted by source, label and target.
    pub(super) arrows: Vec<Arrow>,
    pub(super) initial: Vec<(StateId, u32)>,
    pub(super) finals: Vec<(StateId, u32)>,
    /// The loops of a Maple file: a letter, and whether it pads the end rather than the start.
    pub(super) padding: Vec<(Label, bool)>,
    /// For pictures: which states lie on an accepting path.
    pub(super) useful: Vec<bool>,
    /// The weights of the arrows from outside to outside, which only daut and dot hold.
    pub(super) bypass: Vec<u32>,
    /// For pictures: which states of a lazy automaton are not resolved yet.
    pub(super) are_lazy: Vec<bool>,
    /// Whether the file is one of ours, and so means it if no state is final.
    pub(super) may_lack_finals: bool,
    /// When writing: what takes the text as it comes, if it is not wanted whole.
    pub(super) sink: Option<Sink<'t>>,
}

pub type Sink<'s> = &'s dyn Fn(&str) -> Result<()>;

impl<'t> Listing<'t> {
    /// With a context that takes any word on one tape, until the whole file is read.
    pub(super) fn open() -> Self {
        let labelset = Labelset::letters_over(vec![Alphabet::open()]).with_kind(Kind::Words);
        Listing::new(Context { labelset, weightset: Weightset::new(Booleans) })
    }

    pub(super) fn new(context: Context) -> Self {
        let mut weights = Interner::default();
        weights.intern("\0".to_owned());
        Listing {
            context,
            state_count: 0,
            names: Names::Numbers,
            labels: LabelTable::default(),
            weights,
            places: vec![None],
            values: Vec::new(),
            arrows: Vec::new(),
            initial: Vec::new(),
            finals: Vec::new(),
            padding: Vec::new(),
            useful: Vec::new(),
            bypass: Vec::new(),
            are_lazy: Vec::new(),
            may_lack_finals: false,
            sink: None,
        }
    }

    /// The id of the weight written `text`, whose errors point at `place`.
    pub(super) fn weight_at(&mut self, text: &str, place: Option<Cursor<'t>>) -> u32 {
        self.weights.find(text).unwrap_or_else(|| {
            self.places.push(place);
            self.weights.intern(text.to_owned())
        })
    }

    pub(super) fn weight(&mut self, text: Option<Cursor<'t>>) -> u32 {
        text.map_or(ONE, |place| self.weight_at(place.rest(), text))
    }

    #[inline]
    pub(super) fn add(&mut self, arrow: Arrow, control: &Control) -> Result<()> {
        control.tick(4)?;
        control.check(Limit::Transitions, self.arrows.len() + 1)?;
        crate::room::reserve(&mut self.arrows, 1)?;
        self.arrows.push(arrow);
        Ok(())
    }

    /// Replaces the label of each arrow, an index in `letters`, with each of those labels.
    pub(super) fn expand_labels(&mut self, letters: &Lists<u32>, control: &Control) -> Result<()> {
        self.arrows.retain(|arrow| !letters.get(arrow.label).is_empty());
        for index in 0..self.arrows.len() {
            let arrow = self.arrows[index];
            let labels = letters.get(self.arrows[index].label);
            self.arrows[index].label = labels[0];
            for &label in &labels[1..] {
                self.add(Arrow { label, ..arrow }, control)?;
            }
        }
        Ok(())
    }

    /// For formats in which a transition that is listed twice is there once.
    pub(super) fn drop_repeats(&mut self) {
        self.arrows.sort_unstable_by_key(|arrow| (arrow.source, arrow.label, arrow.target));
        self.arrows.dedup_by_key(|arrow| (arrow.source, arrow.label, arrow.target));
    }

    /// One more state, with this `name`.
    fn add_state(&mut self, name: &str) -> StateId {
        let state = self.state_count as StateId;
        let names = (0..state).map(|state| self.names.name(state, Style::Text));
        self.names = Names::from_texts(names.chain([name.to_owned()]).collect());
        self.state_count += 1;
        state
    }

    /// Gives a subsequential machine one more state, its only final one, on the way to which it writes the
    /// `outputs` of its states.
    pub(super) fn write_last(
        &mut self,
        outputs: Vec<(StateId, Vec<Letter>)>,
        control: &Control,
    ) -> Result<()> {
        let target = self.add_state("end");
        self.finals = vec![(target, ONE)];
        outputs.into_iter().try_for_each(|(source, output)| {
            let label = self.labels.intern(Label::from_tapes(vec![Vec::new(), output]));
            self.add(Arrow { source, label, weight: ONE, target }, control)
        })
    }

    /// Gives a Moore machine one more state, its new start, from which it writes the `output` of
    /// the old start. The new one is not final, or the empty input would have two outputs.
    pub(super) fn write_first(
        &mut self,
        output: &dyn Fn(StateId) -> Vec<Letter>,
        control: &Control,
    ) -> Result<()> {
        let source = self.add_state("start");
        for (target, weight) in std::mem::replace(&mut self.initial, vec![(source, ONE)]) {
            let label = self.labels.intern(Label::from_tapes(vec![Vec::new(), output(target)]));
            self.add(Arrow { source, label, weight, target }, control)?;
        }
        Ok(())
    }

    /// Takes the least labelset on open alphabets that has the labels read. Tapes of different
    /// lengths all get the same kind.
    pub(super) fn infer_labelset(&mut self, tapes: usize) -> Result<()> {
        let mut labelset = self.least_labelset(tapes);
        for label in self.labels.values() {
            labelset.admit_word(label)?;
        }
        self.context.labelset = labelset;
        Ok(())
    }

    /// The same labelset, with no letter yet.
    pub(super) fn least_labelset(&self, tapes: usize) -> Labelset {
        let labels = self.labels.values();
        let kind =
            labels.iter().map(|label| Kind::of_length(label.len())).max().unwrap_or(Kind::Letters);
        let mut labelset = Labelset::letters_over(vec![Alphabet::open(); tapes]);
        if labels.iter().any(Label::has_gap) {
            for tape in &mut labelset.tapes {
                tape.kind = kind.max(Kind::Nullable);
            }
        } else {
            labelset = labelset.with_kind(kind);
        }
        labelset
    }

    /// Boolean without weights, else tropical, unless `options` say.
    pub(super) fn weigh_as_openfst(
        &mut self,
        options: &ReadOptions,
        control: &Control,
    ) -> Result<()> {
        match &options.weightset {
            Some(weightset) => self.context.weightset = weightset.clone(),
            None if options.context.is_none() && self.weights.values().len() > 1 => {
                self.infer_weightset(&["zmin", "rmin"], control)?
            }
            None => {}
        }
        Ok(())
    }

    /// Takes the first of `candidates` that holds every weight, or else the last.
    pub(super) fn infer_weightset(&mut self, candidates: &[&str], control: &Control) -> Result<()> {
        for name in candidates {
            self.context.weightset = Weightset::from_name(name)?;
            let holds = |text: &String| self.context.weightset.read(text, &control.limits).is_ok();
            if self.weights.values()[1..].iter().all(holds) {
                break;
            }
        }
        Ok(())
    }

    pub fn build(self, control: &Control) -> Result<Automaton> {
        let weightset = self.context.weightset.clone();
        let (mut builder, labels) = self.labels.into_builder(self.context, control);
        let mut weights = vec![WeightId::ONE];
        let read = |weight: u32| {
            let text = &self.weights.values()[weight as usize];
            let place = self.places[weight as usize];
            control.tick(text.len())?;
            weightset
                .read(text, &control.limits)
                .map_err(|error| if let Some(place) = place { place.locate(error) } else { error })
        };
        for weight in 1..self.places.len() as u32 {
            weights.push(builder.weight(read(weight)?)?);
        }
        for value in self.values.into_iter().skip(1) {
            weights.push(builder.weight(value)?);
        }
        builder.add_states(self.state_count)?;
        for (state, weight) in self.finals {
            builder.link_final(state, weights[weight as usize])?;
        }
        builder.reserve_transitions(self.arrows.len())?;
        for Arrow { source, label, weight, target } in self.arrows {
            builder.link(source, labels[label as usize], weights[weight as usize], target)?;
        }
        for (state, weight) in self.initial {
            builder.add_initial(state, builder.value(weights[weight as usize]).clone());
        }

        if self.bypass.is_empty() {
            return Ok(builder.finish()?.with_names(self.names));
        }
        let last = builder.add_state()?;
        builder.link_final(last, WeightId::ONE)?;
        for &id in &self.bypass {
            builder.add_initial(last, builder.value(weights[id as usize]).clone());
        }
        let automaton = builder.finish()?;
        let has_bypass = automaton.initial_states().contains(&last);
        let names = self.names.with_post(last, 1);
        Ok(automaton
            .with_names(if self.names.is_numbers() { Names::Numbers } else { names })
            .with_bypass(has_bypass))
    }

    /// That of `automaton`, with its weights printed in `style`.
    pub(super) fn of(automaton: &Automaton, style: Style, control: &Control) -> Result<Self> {
        let ws = automaton.weightset();
        let mut texts = Interner::default();
        texts.intern(ws.print(&ws.one(), style));
        let listing = Listing::numbered(automaton, control, &mut |weight| {
            control.tick(16 * ws.cost(weight))?;
            Ok(texts.intern(ws.print(weight, style)))
        })?;
        Ok(Listing { weights: texts, ..listing })
    }

    /// That of `automaton`, with the values of its weights.
    pub(super) fn with_values(automaton: &Automaton, control: &Control) -> Result<Self> {
        let mut values = vec![automaton.weightset().one()];
        let listing = Listing::numbered(automaton, control, &mut |weight| {
            values.push(weight.clone());
            Ok(values.len() as u32 - 1)
        })?;
        Ok(Listing { values, ..listing })
    }

    /// That of `automaton`, where `id` numbers the weights.
    fn numbered(
        automaton: &Automaton,
        control: &Control,
        id: &mut dyn FnMut(&Weight) -> Result<u32>,
    ) -> Result<Self> {
        let mut listing = Listing::new(automaton.context());
        listing.state_count = automaton.state_count();
        listing.names = automaton.names().clone();
        listing.labels = LabelTable::Sorted(automaton.shared_labels());
        let initial = automaton.initial().iter().map(|(state, weight)| Ok((*state, id(weight)?)));
        listing.initial = initial.collect::<Result<_>>()?;
        // No transition weighs zero, the first weight of the table.
        let written = automaton.weight_table()[1..].iter().map(id);
        let ids: Vec<u32> = std::iter::once(Ok(ONE)).chain(written).collect::<Result<_>>()?;
        listing.finals = automaton
            .final_states()
            .map(|state| (state, ids[automaton.final_id(state).index()]))
            .collect();
        crate::room::reserve(&mut listing.arrows, automaton.arcs().len())?;
        for source in automaton.states() {
            control.tick(automaton.out(source).len())?;
            listing.arrows.extend(automaton.out(source).iter().map(|arc| Arrow {
                source,
                label: arc.label.0,
                weight: ids[arc.weight.index()],
                target: arc.target,
            }));
        }
        Ok(listing)
    }

    /// Hands a long text over to the sink, if there is one.
    pub(super) fn spill(&self, out: &mut String) -> Result<()> {
        if let Some(sink) = self.sink.filter(|_| out.len() >= 1 << 20) {
            sink(out)?;
            out.clear();
        }
        Ok(())
    }

    /// Turns the last state into the arrow from outside to outside that it stands for.
    pub(super) fn take_bypass(&mut self) {
        self.bypass.extend(self.initial.pop().map(|entry| entry.1));
        self.finals.pop();
        self.state_count -= 1;
    }

    pub(super) fn text(&self, weight: u32) -> &str {
        &self.weights.values()[weight as usize]
    }

    pub(super) fn label(&self, label: u32) -> &Label {
        &self.labels.values()[label as usize]
    }

    /// `<w>`, or nothing where the weight goes without saying.
    pub(super) fn prefix(&self, weight: u32, style: Style) -> String {
        if weight == ONE && !self.context.weightset.facts().shows_one {
            String::new()
        } else {
            style.bracket(self.text(weight))
        }
    }

    /// Each state with its final weight, if any, and its arrows.
    pub(super) fn by_state(&self) -> impl Iterator<Item = (StateId, Option<u32>, &[Arrow])> {
        let mut finals = self.finals.iter().peekable();
        let mut groups = self.arrows.chunk_by(|a, b| a.source == b.source).peekable();
        (0..self.state_count as StateId).map(move |state| {
            let output = finals.next_if(|entry| entry.0 == state).map(|entry| entry.1);
            (state, output, groups.next_if(|arrows| arrows[0].source == state).unwrap_or_default())
        })
    }

    /// The same, with the first initial state before the others.
    pub(super) fn by_state_from_start(
        &self,
    ) -> impl Iterator<Item = (StateId, Option<u32>, &[Arrow])> {
        let start = self.initial.first().map(|entry| entry.0);
        let first = self.by_state().find(|entry| Some(entry.0) == start);
        first.into_iter().chain(self.by_state().filter(move |entry| Some(entry.0) != start))
    }

    /// The targets of one state's `arrows`, each with its weighted labels as one text.
    pub(super) fn entries(
        &self,
        arrows: &[Arrow],
        style: Style,
        control: &Control,
    ) -> Result<Vec<(StateId, String)>> {
        control.tick(32 * (1 + arrows.len()))?;
        let mut arrows = arrows.to_vec();
        sort_by_number(&mut arrows, |arrow| arrow.target);
        let print = |parallel: &[Arrow]| {
            let terms: Vec<_> = parallel
                .iter()
                .map(|arrow| (self.prefix(arrow.weight, style), self.label(arrow.label)))
                .collect();
            let labelset = &self.context.labelset;
            let word = |label: &Label| {
                if labelset.is_only_empty() {
                    String::new()
                } else {
                    labelset.print_word(label, style)
                }
            };
            // In a picture, tuples with nothing between them could not be read.
            let classes = style == Style::Text || labelset.tapes.len() == 1;
            let text = match &terms[..] {
                // Most entries are one label with no weight, which needs no list.
                [(weight, label)] if weight.is_empty() => word(label),
                _ => print_entry(&terms, labelset, style, classes, &word).join(", "),
            };
            (parallel[0].target, text)
        };
        Ok(arrows.chunk_by(|a, b| a.target == b.target).map(print).collect())
    }

    pub(super) fn is_deterministic(&self) -> bool {
        let is_choice =
            |pair: &[Arrow]| (pair[0].source, pair[0].label) == (pair[1].source, pair[1].label);
        self.initial.len() == 1
            && !self.arrows.windows(2).any(is_choice)
            && self.arrows.iter().all(|arrow| !self.label(arrow.label).is_empty())
    }
}

/// Appends a formatted line to a `String`.
macro_rules! line {
    ($out:expr, $($argument:tt)*) => {{
        // Writing to a `String` cannot fail.
        let _ = std::fmt::Write::write_fmt(&mut $out, format_args!($($argument)*));
        $out.push('\n');
    }};
}

pub(super) use line as put_line;
