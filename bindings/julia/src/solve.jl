# Solving, with the log and Ctrl-C.

include("gc.jl")

"What the callbacks of one solve have caught: Ctrl-C, or an error of the output stream."
mutable struct Watch
    caught::Any
end

function print_line(line::Cstring, data::Ptr{Cvoid})::Int32
    try
        println(stdout, unsafe_string(line))
    catch failure
        (unsafe_pointer_to_objref(data)::Watch).caught = failure
    end
    0
end

function must_stop(data::Ptr{Cvoid})::Int32
    watch = unsafe_pointer_to_objref(data)::Watch
    try
        # The one moment at which a waiting Ctrl-C is let in: here it cannot unwind through the library.
        reenable_sigint(() -> nothing)
    catch interrupt
        watch.caught = interrupt
    end
    watch.caught !== nothing
end

on_log(line::Cstring, data::Ptr{Cvoid})::Nothing = (in_julia(print_line, line, data); nothing)
on_stop(data::Ptr{Cvoid})::Int32 = in_julia(must_stop, data)

"Runs `body(model, options)`, where `options` has the caller's settings, logs to `stdout` and stops at Ctrl-C."
function with_options(body::Function, problem::Problem, settings::Dict{Symbol,Any})
    watch = Watch(nothing)
    outcome = with_model(problem) do model
        with_handle(:dds_options_free) do handle
            options = handle[] = @dds options_new()::Handle
            with_values("options" => settings) do settings
                require(@dds model_configure(model::Handle, settings::Handle, options::Handle)::Int32)
            end
            log = @cfunction(on_log, Cvoid, (Cstring, Ptr{Cvoid}))
            stop = @cfunction(on_stop, Int32, (Ptr{Cvoid},))
            data = pointer_from_objref(watch)
            require(@dds options_set_log(options::Handle, log::Ptr{Cvoid}, data::Ptr{Cvoid})::Int32)
            require(@dds options_set_stop(options::Handle, stop::Ptr{Cvoid}, data::Ptr{Cvoid})::Int32)
            GC.@preserve watch body(model, options)
        end
    end
    watch.caught === nothing ? outcome : throw(watch.caught)
end

merged(@nospecialize(records::Record...))::Dict{Symbol,Any} =
    Dict{Symbol,Any}(Symbol(key) => value for record in records for (key, value) in zip(keys(record), values(record)))

"""
    result = solve(c, A, b, Z; P, options...)
    x, y, info = solve(problem; options...)

Like [`DDS`](@ref), but returns a [`Result`](@ref DomainDrivenSolver.Result), with `y` and the status. With `cons`, `y`
has a vector for each block. `solve(problem; x0 = result.x, y0 = result.y)` is a warm start.
"""
function solve(problem::Problem, options::Record = NamedTuple(); keywords...)::Result
    with_options(problem, merged(options, keywords)) do model, options
        with_handle(:dds_result_free) do result
            call_solver(:problem_solve, problem, inner(model), options, result)
            Result(problem, result[])
        end
    end
end

function solve(@nospecialize(c), @nospecialize(A), @nospecialize(b), @nospecialize(Z), options::Record = NamedTuple();
               keywords...)::Result
    settings = merged(options, keywords)
    problem = Problem(c, A, b, Z; P = pop!(settings, :P, nothing))
    try
        solve(problem, settings)
    finally
        finalize(problem)
    end
end

"""
    x = DDS(c, A, b, Z; P, options...)

Minimises `c'x + x'Px/2` subject to `Ax + b` in the sets of `Z`, and warns if the status is not solved. For `y` and
the status, call [`solve`](@ref) with the same arguments.

The fields of the named tuple `Z` take the rows `z` of `Ax + b` in this order; a vector of named tuples gives any other.

| Field | Holds | Rows | Meaning |
|:--|:--|:--|:--|
| `EQ`, `L`, `LE` | a count | `z` | `z = 0`; `z ≥ 0`; `a'x ≤ b` |
| `SOCP` | sizes | `(t, v)` | `norm(v) ≤ t` |
| `SDP` | orders | `vec(X)` | `X ⪰ 0` |
| `EO2N` | rows `[m n]` | `vec(U)`, `vec(X)` | `X ⪰ UU'` |
| `QC` | sizes | `(w, v)` | `v'v + w ≤ 0` |
| `TD1`, `TD2`, `TD3` | rows `[constraint type count]`; weights; powers | `(w, s)` | `w + Σ αᵢ fᵢ(sᵢ) ≤ 0` |
| `INTERVALS` | rows `[lower upper]` | `z` | `lower ≤ z ≤ upper` |
| `RSOC` | sizes | `(s, t, v)` | `v'v ≤ 2st` |
| `EXP` | a count | `(t, s, r)` | `t ≥ s exp(r/s)` |
| `GPC` | tuples `([k, m], α)` | `(s, v)` | `norm(v) ≤ ∏ sᵢ^αᵢ` |
| `RE` | lengths | `(w, u, v)` | `w + Σ uᵢ log(uᵢ/vᵢ) ≤ 0` |
| `QE`, `QRE` | orders | `(t, X)`; `(t, X, Y)` | `tr(X log X) ≤ t`; `tr(X log X - X log Y) ≤ t` |
| `LOGDET`, `ROOTDET` | orders | `(t, u, X)`; `(t, X)` | `t ≤ u logdet(X/u)`; `t ≤ det(X)^(1/n)` |
| `QEP` | orders | `(t, u, X)` | `tr(X log(X/u)) ≤ t` |
| `QCE` | `(dimensions = .., traced = ..)` | `(t, X)` | `-S(X) + S(partial trace of X) ≤ t` |
| `QKD` | Kraus operators `(G = [..], Z = [..])` | `(t, X)` | `-S(G(X)) + S(Z(G(X))) ≤ t` |
| `ORE`, `TRACE_ORE` | orders | `(T, X, Y)`; `(t, X, Y)` | the operator relative entropy |
| `GEOMEAN`, `TRACE_GEOMEAN` | rows `[n power]` | `(T, X, Y)`; `(t, X, Y)` | a weighted matrix geometric mean |
| `HB` | tuples `(polynomial, format, direction)` | `z` | a hyperbolicity cone |
| `SPARSE_SDP` | `(order = .., entries = [i j; ..])` | those entries | a positive semidefinite matrix that is 0 elsewhere |
| `CUSTOM` | [`CustomSet`](@ref)s | `z` | your own set |

The types of `f` are 1 `-log(s)`, 2 `exp(s)`, 3 `s log(s)`, 4 `|s|^p`, 5 `-s^p`, 6 `s^p` with `p < 0`, and 7 `1/s`.

`S(X)` is `-tr(X log X)`. In `SDP` and from `QE` to `TRACE_GEOMEAN`, the rows of `A` and `b` that hold a matrix may be
complex, which makes it Hermitian. `x` stays real, and `y` is then complex, with `real(A'y) + c + Px = 0`.

With vectors of blocks for `A` and `b`, and `cons = [("LP", 3), ("SOCP", [2])]` for `Z`, the call is that of the
released DDS.

The options are `tol`, `verbose`, `max_iterations`, `time_limit`, `threads`, `presolve`, `method`, and the start `x0`
and `y0`. They are keywords, or a named tuple as the fifth argument.

```julia
x = DDS([1, 1], [0 0; 1 0; 0 1], [1, 0, 0], (SOCP = [2],))    # -[1, 1] / √2
```
"""
function DDS(@nospecialize(c), @nospecialize(A), @nospecialize(b), @nospecialize(Z), options::Record = NamedTuple();
             keywords...)::Vector{Float64}
    result = solve(c, A, b, Z, merged(options, keywords))
    result.status == 1 || @warn "The status is $(result.status_name), so x is not a solution. solve gives the details."
    result.x
end
