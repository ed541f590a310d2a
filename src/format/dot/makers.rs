//! Which tool drew a graph, by the names that it gives to the graph and to the marks of initial states.

use super::drawing::Drawing;
use super::labels::{self, items};

impl Drawing<'_> {
    fn has_outside(&self, is_named: impl Fn(&str) -> bool) -> bool {
        let mut nodes = self.graph.names.values().iter().zip(&self.states);
        nodes.any(|(name, state)| state.is_none() && is_named(name))
    }

    pub fn is_of_fado(&self) -> bool {
        self.graph.name == "finite_state_machine"
            && self.has_outside(|name| name.starts_with("dummy"))
    }

    pub fn is_of_mata(&self) -> bool {
        self.graph.name == "finiteAutomaton" && self.has_outside(|name| name.starts_with('i'))
    }

    pub fn is_of_fstdraw(&self) -> bool {
        self.graph.name == "FST"
            && self.outer_arrows(0).next().is_none()
            && self.nodes().any(|(look, _)| look.is_bold)
    }

    pub fn is_of_walnut(&self) -> bool {
        let has_digits = |text: &str| {
            labels::tuples(text).is_some()
                || items(text).iter().all(|item| item.parse::<i64>().is_ok())
        };
        self.has_outside(|name| name == "qi") && self.texts().all(has_digits)
    }

    /// Whether a tool drew this that writes any letter as it is.
    pub fn is_of_a_tool(&self) -> bool {
        self.is_learned
            || self.is_of_fado()
            || self.graph.is_pyformlang
            || self.graph.is_automata_lib
    }
}
