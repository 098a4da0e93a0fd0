//! The `dds` command, run as a user runs it.

use std::process::{Command, Stdio};

use serde_json::{Value, json};

use crate::mat::sedumi_lp;
use crate::support::*;

struct Outcome {
    code: i32,
    out: String,
    err: String,
}

impl Outcome {
    fn json(&self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {}{}", self.out, self.err))
    }
}

fn with_samples() -> Scratch {
    let folder = Scratch::new();
    SAMPLES.iter().for_each(|(name, text)| drop(folder.file(name, text)));
    folder.file("shortage.lp", include_str!("samples/shortage.lp"));
    folder
}

fn command(folder: &Scratch, arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_dds"));
    command.current_dir(&folder.0).args(arguments.split_whitespace());
    command
}

fn run(folder: &Scratch, arguments: &str) -> Outcome {
    let output = command(folder, arguments).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn contents(folder: &Scratch, name: &str) -> String {
    std::fs::read_to_string(folder.0.join(name)).unwrap()
}

fn numbers(value: &Value) -> Vec<f64> {
    value.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[test]
fn the_log_comes_between_the_summary_and_the_result() {
    let folder = with_samples();
    let (full, quiet) = (run(&folder, "solve plan.mps"), run(&folder, "solve plan.mps --quiet"));
    assert_eq!((full.code, quiet.code, full.err.as_str()), (0, 0, ""));
    assert!(full.out.starts_with("plan.mps"), "{}", full.out);
    assert!(quiet.out.starts_with("status          solved\nobjective       24."), "{}", quiet.out);
    assert!(full.out.lines().count() > quiet.out.lines().count() + 4);
}

#[test]
fn json_is_all_that_is_printed_and_the_output_adds_the_vectors() {
    let folder = with_samples();
    let printed = run(&folder, "solve plan.mps --json --output result.json").json();
    assert_eq!(printed["status"], "solved");
    assert_near(&[printed["objective"].as_f64().unwrap()], &[24.5]);
    assert!(printed["iterations"].as_u64().unwrap() > 0);
    let saved: Value = serde_json::from_str(&contents(&folder, "result.json")).unwrap();
    assert_eq!(saved["objective"], printed["objective"]);
    assert_near(&numbers(&saved["x"]), &[3.0, 1.0, -0.5]);
    assert_near(&numbers(&saved["y"]), &[3.5, 0.5, -1.0, 0.0, 0.0, 0.0]);
}

/// One key of each object in a list.
#[test]
fn sparse_blocks_take_rows_for_their_nonzeros_alone() {
    // The least t with tI + C >= 0, where C has 1 beside the diagonal. Whole, the block would be above the limit of rows.
    let (folder, n) = (with_samples(), 50_000);
    let entries =
        (1..=n).map(|i| format!("1 1 {i} {i} 1\n")).chain((1..n).step_by(2).map(|i| format!("0 1 {i} {} -1\n", i + 1)));
    folder.file("band.dat-s", format!("1\n1\n{n}\n1\n{}", entries.collect::<String>()));
    assert!(run(&folder, "solve band.dat-s").err.contains("more than the limit"));
    for (name, rows, objective) in [("band", n + n / 2, 1.0), ("hyperbola", 5, 53.0 / 12.0)] {
        assert_eq!(run(&folder, &format!("solve {name}.dat-s --sparse-blocks -q -o result.json")).code, 0);
        let result: Value = serde_json::from_str(&contents(&folder, "result.json")).unwrap();
        assert_near(&[result["objective"].as_f64().unwrap()], &[objective]);
        assert_eq!(numbers(&result["y"]).len(), rows);
    }
    for (entry, cause) in [("0 1 1 3 -1.0", "column"), ("0 1 1", "matrix block row"), ("0 1 1 2 -1j", "complex")] {
        folder.file("bad.dat-s", edited(HYPERBOLA, "0 1 1 2 -1.0", entry));
        let outcome = run(&folder, "solve bad.dat-s --sparse-blocks");
        assert!(outcome.code == 1 && outcome.err.contains(cause), "{}", outcome.err);
    }
    assert!(run(&folder, "solve plan.mps --sparse-blocks").err.contains("only the blocks of an SDPA file"));
}

fn column(list: &Value, key: &str) -> Value {
    list.as_array().unwrap().iter().map(|object| object[key].clone()).collect()
}

#[test]
fn the_json_gives_values_by_name() {
    let folder = with_samples();
    let printed = run(&folder, "solve plan.mps --json").json();
    let (variables, constraints) = (&printed["variables"], &printed["constraints"]);
    assert_eq!(column(variables, "name"), json!(["x", "y", "z"]));
    assert_near(&numbers(&column(variables, "value")), &[3.0, 1.0, -0.5]);
    assert_near(&numbers(&column(variables, "reduced_cost")), &[0.0; 3]);
    assert_eq!(column(constraints, "name"), json!(["hours", "lead", "stock"]));
    assert_near(&numbers(&column(constraints, "activity")), &[4.0, 2.0, 0.5]);
    assert_near(&numbers(&column(constraints, "dual")), &[3.5, 0.5, -1.0]);
    assert_eq!((&printed["conflicting_rows"], &printed["worst_rows"]), (&json!([]), &json!([])));
    assert!(run(&folder, "solve cones.cbf --json").json()["variables"].is_null());
}

#[test]
fn a_name_stays_text() {
    let folder = Scratch::new();
    let renamed = PLAN.replace("hours", "007").replace("lead", "\"a\\é").replace("stock", "\x1b[2J");
    folder.file("a.mps", renamed);
    let names = column(&run(&folder, "solve a.mps --json").json()["constraints"], "name");
    assert_eq!(names, json!(["007", "\"a\\é", "\x1b[2J"]));
    assert!(run(&folder, "solve a.mps").out.contains("\n\\u{1b}[2J "));

    folder.file("blanks.mps", PLAN.replace(" z  ", " z 9").replace(" z\n", " z 9\n"));
    assert_eq!(run(&folder, "solve blanks.mps --json --solution a.sol").json()["variables"][2]["name"], "z 9");
    assert!(contents(&folder, "a.sol").contains("\nz_9 -0."));
}

#[test]
fn a_certificate_names_its_rows() {
    let folder = with_samples();
    let printed = run(&folder, "solve shortage.lp --json").json();
    let names = column(&printed["conflicting_rows"], "name");
    assert!(
        ["demand", "bounds of north", "bounds of south"]
            .iter()
            .all(|name| names.as_array().unwrap().contains(&json!(name)))
    );
    assert_eq!(printed["conflicting_rows"][0], json!({"index": 0, "name": "demand"}));
    assert!(printed["variables"].is_null() && printed["constraints"].is_null());
    assert!(run(&folder, "solve shortage.lp -q").out.contains("\nin conflict     demand, bounds of north, "));

    folder.file("infeasible.mat", sedumi_lp([1.0, 1.0], -1.0, [1.0, 1.0]));
    assert!(run(&folder, "solve infeasible.mat -q").out.contains("\nin conflict     0, 1, 2 (rows count from 0)\n"));
    folder.file("unbounded.lp", "max x\nst x - y <= 1\nend");
    assert!(run(&folder, "solve unbounded.lp -q").out.contains("direction\nx "));
}

#[test]
fn a_large_model_is_not_printed() {
    let folder = Scratch::new();
    folder.file("a.lp", format!("min {}\nend", (0..51).map(|j| format!("+ x{j}")).collect::<String>()));
    let out = run(&folder, "solve a.lp -q").out;
    assert!(out.contains("too large to print") && !out.contains("x50"), "{out}");
}

/// Checks that two texts have the same words, and numbers that are near.
#[track_caller]
fn assert_alike(found: &str, expected: &str) {
    let alike = |(a, b): (&str, &str)| match (a.parse::<f64>(), b.parse::<f64>()) {
        (Ok(a), Ok(b)) => (a - b).abs() < 1e-4,
        _ => a == b,
    };
    let same_shape = found
        .lines()
        .map(|line| line.split_whitespace().count())
        .eq(expected.lines().map(|line| line.split_whitespace().count()));
    assert!(same_shape && found.split_whitespace().zip(expected.split_whitespace()).all(alike), "{found}");
}

#[test]
fn solution_files_have_the_layouts_of_miplib_and_highs() {
    let folder = with_samples();
    let saved = |arguments: &str| {
        run(&folder, &format!("solve --solution a.sol {arguments}"));
        contents(&folder, "a.sol")
    };
    assert_alike(&saved("plan.mps"), "=obj= 24.5\nx 3\ny 1\nz -0.5\n");
    assert_alike(
        &saved("plan.mps --solution-format highs"),
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 24.5\n\
         # Columns 3\nx 3\ny 1\nz -0.5\n# Rows 3\nhours 4\nlead 2\nstock 0.5\n\n# Dual solution values\nFeasible\n\
         # Columns 3\nx 0\ny 0\nz 0\n# Rows 3\nhours 3.5\nlead 0.5\nstock -1\n\n# Basis\nHiGHS_basis_file v2\nNone\n",
    );
    assert_eq!(saved("shortage.lp"), "=infeas=\n");
    assert!(saved("shortage.lp --solution-format highs").starts_with("Model status\nInfeasible\n"));
}

#[test]
fn a_failed_solve_leaves_the_outputs_as_they_were() {
    let folder = Scratch::new();
    folder.file("concave.lp", "min [ - x ^ 2 ] / 2\nend");
    folder.file("old.json", "earlier");
    assert_eq!(run(&folder, "solve concave.lp -o old.json --solution new.sol").code, 1);
    assert_eq!(contents(&folder, "old.json"), "earlier");
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn an_output_keeps_its_link_and_permissions_or_is_a_pipe() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = with_samples();
    let target = folder.file("private.json", "earlier");
    std::fs::set_permissions(&target, std::fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&target, folder.0.join("link.json")).unwrap();
    assert_eq!(run(&folder, "solve plan.mps -o link.json").code, 0);
    assert!(contents(&folder, "private.json").contains("\"solved\""));
    assert_eq!(target.metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert!(run(&folder, "solve plan.mps -q --solution /dev/stdout").out.starts_with("=obj= 24."));
}

#[test]
fn the_warnings_of_a_file_are_shown() {
    let folder = Scratch::new();
    folder.file("a.mps", format!("{PLAN}more"));
    let warning = "warning: line 25: \"more\" follows ENDATA";
    assert!(run(&folder, "solve a.mps").out.contains(warning));
    assert!(run(&folder, "solve a.mps -q").err.starts_with(warning));
    assert!(run(&folder, "convert a.mps a.cbf").err.starts_with(warning));
    assert_eq!(run(&folder, "solve a.mps --json").json()["warnings"].as_array().unwrap().len(), 1);
}

#[test]
fn each_status_has_its_exit_code() {
    let folder = with_samples();
    folder.file("infeasible.mat", sedumi_lp([1.0, 1.0], -1.0, [1.0, 1.0]));
    folder.file("unbounded.mat", sedumi_lp([1.0, -1.0], 1.0, [-1.0, 0.0]));
    folder.file("both.mat", sedumi_lp([1.0, 0.0], -1.0, [0.0, -1.0]));
    for (arguments, status, code) in [
        ("cones.cbf --tol 1e-6 --threads 1 --presolve off --method default", "solved", 0),
        ("infeasible.mat", "infeasible", 3),
        ("both.mat", "infeasible", 3),
        ("unbounded.mat", "unbounded", 4),
        ("cones.cbf --max-iterations 1", "iteration-limit", 6),
        ("cones.cbf --time-limit 0", "time-limit", 6),
    ] {
        let outcome = run(&folder, &format!("solve --json {arguments}"));
        assert_eq!((outcome.json()["status"].as_str().unwrap(), outcome.code), (status, code), "{arguments}");
        assert_eq!(outcome.json()["objective"].is_null(), matches!(code, 3 | 4));
    }
}

#[test]
fn errors_go_to_standard_error_with_their_code() {
    let folder = with_samples();
    folder.file("binary.mps", edited(PLAN, " FR bound", " BV bound"));
    for (arguments, code, message) in [
        ("solve absent.mps --json", 1, "absent.mps: cannot be read"),
        ("solve binary.mps", 1, "--relax-integers"),
        ("solve plan.mps --output absent/x.json", 1, "cannot be written"),
        ("solve plan.mps --output ./plan.mps", 1, "would overwrite the input"),
        ("solve plan.mps --output .", 1, "cannot be written"),
        ("solve plan.mps --solution plan.mps", 1, "would overwrite the input"),
        ("solve plan.mps --output new --solution ./new", 1, "would overwrite the JSON"),
        ("solve cones.cbf --solution x.sol", 1, "needs the names of an MPS or LP file"),
        ("solve plan.mps --solution-format highs", 2, "--solution <FILE>"),
        ("convert cones.cbf cones.cbf", 1, "would overwrite the input"),
        ("convert plan.mps bowl.qps", 2, "must end in .cbf"),
        ("solve plan.mps --tol -1", 2, "option tol is -1"),
        ("solve plan.mps --max-iterations 2.5", 2, "a whole number"),
        ("solve plan.mps --method simplex", 2, "must be one of"),
        ("solve plan.mps --tolerance 1", 2, "--tol"),
        ("", 2, "Usage"),
    ] {
        let outcome = run(&folder, arguments);
        assert_eq!((outcome.code, outcome.out.as_str()), (code, ""), "{arguments}");
        assert!(outcome.err.contains(message), "{arguments}: {}", outcome.err);
    }
    assert_eq!(run(&folder, "convert binary.mps relaxed.cbf --relax-integers").code, 0);
}

/// Lines that are short beside what they add to the model, under limits that rise until the file is read.
#[cfg(target_os = "linux")]
#[test]
fn reading_without_the_memory_is_an_error() {
    const COUNT: usize = 30_000;
    let folder = Scratch::new();
    let limits = (8..400).step_by(6);
    let run_within = |megabytes: usize, arguments: &str| {
        let script = format!("ulimit -c 0; ulimit -v {megabytes}000; exec \"$0\" {arguments}");
        Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_dds")]).current_dir(&folder.0).output().unwrap()
    };
    let enough_to_start = limits.clone().find(|&limit| run_within(limit, "--version").status.success()).unwrap() + 6;
    for (name, text) in [
        ("variables.lp", format!("min {}\nend", (0..3 * COUNT).map(|j| format!("+x{j}")).collect::<String>())),
        ("quadratic.lp", format!("min x\nst\n{}end", "x+[x^2]<1\n".repeat(COUNT))),
        ("line.mps", format!("ROWS\n N c\nCOLUMNS\n x{}\nENDATA", " c 1".repeat(10 * COUNT))),
    ] {
        folder.file(name, text);
        let is_refused = |&limit: &usize| {
            // The absent folder ends the command once the file is read.
            let output = run_within(limit, &format!("solve {name} -o absent/x.json"));
            let message = String::from_utf8(output.stderr).unwrap();
            assert_eq!(output.status.code(), Some(1), "{name} in {limit} MB: {message}");
            message.contains("out of memory")
        };
        let refusals = limits.clone().filter(|&limit| limit >= enough_to_start).take_while(is_refused).count();
        assert!((1..40).contains(&refusals), "{name}: {refusals} refusals");
    }
}

#[test]
fn a_closed_output_does_not_end_the_solve() {
    let folder = with_samples();
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(command(&folder, "solve plan.mps -o result.json").stdout(writer).status().unwrap().success());
    assert!(contents(&folder, "result.json").contains("\"solved\""));
}

/// The command is held at its first line by a full pipe, so the signal arrives before the first iteration.
#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_returns_the_best_point() {
    use std::io::Write;
    use std::os::fd::AsRawFd;

    let folder = with_samples();
    let (mut reader, mut writer) = std::io::pipe().unwrap();
    let capacity = unsafe { libc::fcntl(writer.as_raw_fd(), libc::F_GETPIPE_SZ) };
    writer.write_all(&vec![b' '; capacity as usize]).unwrap();
    let mut child =
        command(&folder, "solve cones.cbf -o result.json").stdin(Stdio::null()).stdout(writer).spawn().unwrap();
    let is_held_with_handler = |status: String| {
        let caught = status.lines().find_map(|line| line.strip_prefix("SigCgt:")).unwrap();
        status.contains("sleeping") && u64::from_str_radix(caught.trim(), 16).unwrap() & 1 << (libc::SIGINT - 1) != 0
    };
    while !is_held_with_handler(std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap()) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGINT) }, 0);
    assert!(std::io::read_to_string(&mut reader).unwrap().contains("status          interrupted"));
    assert_eq!(child.wait().unwrap().code(), Some(130));
    let saved: Value = serde_json::from_str(&contents(&folder, "result.json")).unwrap();
    assert_eq!(numbers(&saved["x"]).len(), 10);
}

#[test]
fn the_commands_of_the_manual_run() {
    let folder = with_samples();
    let manual = include_str!("../../docs/files.md");
    let examples: Vec<&str> = manual.lines().filter_map(|line| line.strip_prefix("    dds ")).collect();
    assert!(examples.len() >= 3);
    for example in examples {
        let outcome = run(&folder, example.split('#').next().unwrap());
        assert_eq!(outcome.code, 0, "{example}: {}", outcome.err);
    }
    let blocks: Vec<&str> = manual.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap()).collect();
    assert_eq!(blocks[1], PORTFOLIO);
    assert_alike(run(&folder, "solve plan.mps -q").out.split_once("\n\n").unwrap().1, blocks[0]);
}
