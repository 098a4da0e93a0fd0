//! The command line.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use clap::{Args, Parser};
use dds::{Error, Options, Problem};

use crate::solution_file::Format;

const EXIT_CODES: &str = "\
Exit codes:
    0  solved, or converted
    1  an error in a file or in the problem
    2  an error in the command line
    3  infeasible
    4  unbounded
    5  ill-conditioned or inaccurate
    6  iteration-limit or time-limit
  130  interrupted by Ctrl-C";

/// DDS, the Domain-Driven Solver for convex optimisation
#[derive(Parser)]
#[command(name = "dds", version, after_help = EXIT_CODES)]
pub enum Command {
    /// Solve the problem in a file
    #[command(after_help = EXIT_CODES)]
    Solve(Solve),
    /// Write the problem in a file as CBF
    Convert(Convert),
}

#[derive(Args)]
pub struct Input {
    /// An SDPA (.dat-s), CBF, MPS, QPS, LP or MAT-file, which may be gzipped
    pub file: PathBuf,
    /// Treat integer variables as continuous
    #[arg(long)]
    relax_integers: bool,
    /// Give the matrices of an SDPA file, and so y, rows for their nonzeros alone
    #[arg(long)]
    sparse_blocks: bool,
}

impl Input {
    pub fn read(&self) -> Result<Problem, Error> {
        let read = if self.sparse_blocks { dds::read_sparse_blocks } else { dds::read };
        read(&self.file, self.relax_integers)
    }
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub input: Input,
    /// The file to write, whose name ends in .cbf or .cbf.gz
    #[arg(value_parser = cbf_path)]
    pub output: PathBuf,
}

/// Another extension suggests another format, or an input that is about to be overwritten by mistake.
fn cbf_path(name: &str) -> Result<PathBuf, &'static str> {
    let is_cbf = name.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".cbf");
    is_cbf.then(|| name.into()).ok_or("only CBF is written, so the name must end in .cbf or .cbf.gz")
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub struct Solve {
    #[command(flatten)]
    pub input: Input,
    /// Print one JSON object, and nothing else
    #[arg(long)]
    pub json: bool,
    /// Print the result without the summary and the log
    #[arg(short, long)]
    quiet: bool,
    /// Save the result with x and y, as JSON
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Save the values by name, as a solution file for other programs
    #[arg(long, value_name = "FILE")]
    pub solution: Option<PathBuf>,
    /// The format of the solution file
    #[arg(long, value_name = "FORMAT", default_value = "miplib", requires = "solution")]
    pub solution_format: Format,
    /// The relative tolerance on feasibility and gap
    #[arg(long, help_heading = SOLVER)]
    tol: Option<f64>,
    /// Stop after this many iterations
    #[arg(long, value_name = "COUNT", help_heading = SOLVER)]
    max_iterations: Option<f64>,
    /// Stop after this long, not counting the time to read the file
    #[arg(long, value_name = "SECONDS", help_heading = SOLVER)]
    time_limit: Option<f64>,
    /// How many threads to use; 0 means every core
    #[arg(long, value_name = "COUNT", help_heading = SOLVER)]
    threads: Option<f64>,
    /// Whether to simplify the problem first
    #[arg(long, value_name = "on|off", value_parser = BoolishValueParser::new(), hide_possible_values = true, help_heading = SOLVER)]
    presolve: Option<bool>,
    /// The method that follows the path
    #[arg(long, value_name = "NAME", help_heading = SOLVER)]
    method: Option<String>,
}

const SOLVER: &str = "Solver options";

impl Solve {
    pub fn verbose(&self) -> bool {
        !self.quiet && !self.json
    }

    /// The library checks the values, and holds the defaults.
    pub fn options(&self) -> Result<Options, Error> {
        let mut options = Options::default();
        let numbers = [
            ("verbose", Some(self.verbose().into())),
            ("tol", self.tol),
            ("max_iterations", self.max_iterations),
            ("time_limit", self.time_limit),
            ("threads", self.threads),
            ("presolve", self.presolve.map(f64::from)),
        ];
        for (name, value) in numbers {
            value.map(|value| options.set(name, value)).transpose()?;
        }
        if let Some(method) = &self.method {
            options.set_text("method", method)?;
        }
        Ok(options)
    }
}
