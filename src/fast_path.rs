//! The shortcuts that some inputs take beside a general method, and their switches.
//!
//! A fast path gives the series that the general method gives. Tests turn each one off through
//! [`Control::takes`](crate::control::Control::takes), and check that it does.

macro_rules! fast_paths {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        /// One shortcut. The code that takes it says when it applies, and what it gains.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum FastPath {
            $($(#[$doc])* $variant,)*
        }

        /// The name of each [`FastPath`], in the order of the variants.
        pub const FAST_PATH_NAMES: &[&str] = &[$($name),*];
    };
}

fast_paths! {
    /// Copies of hot loops for the commonest weightsets.
    TypedLoops = "typed_loops",
    /// A transposition in one sweep for each label, which needs no sort.
    TransposeByLabel = "transpose_by_label",
    /// A table of all the pairs of states, in place of hashing.
    PairTable = "pair_table",
    /// Coaccessible states by two sweeps, before any arrow is reversed.
    CoaccessibleSweeps = "coaccessible_sweeps",
    /// Lightest paths of an acyclic automaton in one depth-first pass.
    AcyclicDistances = "acyclic_distances",
    /// Sums of doubles over a large component by iteration. It rounds differently.
    GaussSeidel = "gauss_seidel",
    /// A pass on doubles by sparse elimination. It chooses another basis.
    SparseStaircase = "sparse_staircase",
    /// The sum of a dense series of doubles by squaring its matrix. It rounds differently.
    DenseSeriesSum = "dense_series_sum",
    /// Sums over the paths of a dense graph of doubles as one linear system. It rounds differently.
    DenseClosure = "dense_closure",
    /// Products of few terms in a sorted list, with no array as long as the automaton.
    FewTerms = "few_terms",
    /// Evaluation that keeps the vector of a prefix for the next word.
    SharedPrefixes = "shared_prefixes",
    /// A short search for the lightest words, before any distance is computed.
    NearLightest = "near_lightest",
    /// Sorting a large set of states by a bitmap.
    BitmapSort = "bitmap_sort",
    /// Copying the states that are deterministic already, in a weighted determinization.
    DeterministicCopy = "deterministic_copy",
    /// Expanding the states of a weighted determinization in batches, on all threads.
    BatchedExploration = "batched_exploration",
    /// The exploration of `dfao` on machine integers.
    SmallVectors = "small_vectors",
    /// Splitting classes by hashes, before the exact refinement.
    Fingerprints = "fingerprints",
    /// The dense stage of the modular search. It may choose another basis.
    DenseSearch = "dense_search",
    /// A test of full rank modulo one prime, before denominators are cleared.
    FullRankTest = "full_rank_test",
    /// Checking a lifted basis of long numbers by residues and by digits.
    LongNumberCheck = "long_number_check",
    /// Equivalence of languages by merging subsets, before antichains are tried.
    HopcroftKarp = "hopcroft_karp",
    /// In a composition, a search among the transitions of a large state, in place of a copy of them all.
    SearchedStates = "searched_states",
    /// The lightest outputs of an input from the paths nearest to the start.
    NearestOutputs = "nearest_outputs",
    /// The best output of a text, with no automaton of all its outputs.
    BestOutput = "best_output",
    /// The words of a finite language in one pass.
    WordList = "word_list",
}

impl FastPath {
    /// This path as a set of paths, with one bit for each.
    pub fn bit(self) -> u32 {
        1 << self as u32
    }
}
