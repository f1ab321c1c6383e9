"""Answers the commands and options of other aligners with the ones that do their job here."""

from collections.abc import Sequence
from itertools import takewhile

import click

# What to type, and the programs whose job it does.
_PROGRAMS = {
    "global": "needle needleall stretcher ggsearch ggsearch36 nw needleman-wunsch",
    "local": "water matcher lalign lalign36 sw smith-waterman",
    "global --splice": "est2genome exonerate sim4 splign genewise",
    "search --splice": "miniprot spaln gmap",
    "compare": "dnadiff nucmer mummer minimap2 nextclade tracy snippy diffseq",
    "editdist": "edlib edlib-aligner levenshtein",
    "msa": "mafft muscle clustal clustalw clustalw2 clustalo clustalx kalign t_coffee tcoffee "
    "famsa prank emma",
    "view": "trimal snp-sites snp-dists readal seqret cons showalign esl-reformat",
    "search": "blast blastn blastp blastx tblastn megablast blat phmmer nhmmer "
    "fasta36 ssearch ssearch36",
    "cluster": "cd-hit cd-hit-est cdhit linclust uclust usearch vsearch",
    "pcr": "primersearch ispcr in_silico_pcr ipcress amplicon",
    "search --method fast": "diamond mmseqs",
    "search --best-per-locus": "abricate",
    "search --translate": "tblastx",
    "search --iterations 3": "psiblast psi-blast jackhmmer",
    "search --profile": "hmmsearch",
    "search -k 2": "fuzznuc fuzzpro bowtie bowtie2 bwa grep",
    "index": "makeblastdb makedb formatdb",
    "dotplot": "dotmatcher dottup dotter",
}
# What to type, and the options of BLAST+, EMBOSS, MUSCLE, Clustal, MAFFT and HMMER that it is for.
_OPTIONS = {
    "-o FILE": "out outfile outseq fastaout clwout msfout htmlout phyiout physout tblout",
    "-f NAME": "outfmt outformat aformat aformat3 osformat osformat2 clw clwstrict clustalout "
    "fasta html msf phyi phys",
    "-j N": "num_threads thread cpu",
    "--order": "outorder output-order reorder",
    "--width": "awidth awidth3 line_length linelength wrap",
    "--gap-open": "gapopen op",
    "--gap-extend": "gapextend gapext ep",
    "--match": "reward",
    "--mismatch": "penalty",
    "--matrix": "datafile dnamatrix",
    "--alphabet": "type seqtype dbtype",
    "--free-ends": "endweight",
    "--max-targets": "max_target_seqs num_alignments num_descriptions",
    "--best-per-locus": "culling_limit",
    "--database-size": "dbsize",
    "--top": "max_hsps alternatives",
    "--min-identity": "perc_identity",
    "--min-query-cover": "qcov_hsp_perc",
    "--query-region": "query_loc",
    "--target-region": "subject_loc",
    "--genetic-code": "query_gencode db_gencode",
    "--iterations": "num_iterations",
    "--inclusion-evalue": "inclusion_ethresh",
    "--profile": "in_msa",
    "--no-mask": "dust seg",
    "--no-composition": "comp_based_stats",
    "--method": "task",
    "--add": "addfragments",
    "--keep-length": "keeplength",
    "--adjust-direction": "adjustdirection",
    "--tree-in": "usetree guidetree-in",
    "--guide-tree-out": "newtree guidetree-out treeout",
}
_INPUTS = "query subject db in infile align super5 sequence asequence bsequence"


def _ours_for(name: str, table: dict[str, str]) -> str | None:
    return next((ours for ours, theirs in table.items() if name.lower() in theirs.split()), None)


def unknown_command(name: str, context: click.Context, commands: Sequence[str]) -> click.UsageError:
    """The error for a name that is none of `commands`."""
    if ours := _ours_for(name, _PROGRAMS):
        message = f"No such command {name!r}. For that job, use 'aligncli {ours}'."
        return click.UsageError(message, context)
    from difflib import get_close_matches

    close = get_close_matches(name.lower(), commands, 1)
    hint = f"Did you mean {close[0]!r}?" if close else f"There are: {', '.join(commands)}."
    return click.UsageError(f"No such command {name!r}. {hint}", context)


def refuse_foreign_options(arguments: Sequence[str], context: click.Context) -> None:
    """Raises a usage error for what click would misread, such as -out=x for -o ut=x."""
    takes_value = {
        flag: not each.is_flag
        for each in context.command.get_params(context)
        if isinstance(each, click.Option)
        for flag in each.opts + each.secondary_opts
    }
    words = takewhile(lambda word: word != "--", arguments)
    for word in words:
        flag = word.partition("=")[0]
        if word in takes_value:
            if takes_value[word]:
                next(words, None)
        elif takes_value.get(flag) and len(flag) == 2:
            value = word.partition("=")[2]
            raise click.UsageError(f"{flag} takes no '='. Write {flag} {value}.", context)
        elif flag.startswith("-") and flag not in takes_value:
            _refuse_if_foreign(flag, list(takes_value), context)


def _refuse_if_foreign(flag: str, flags: list[str], context: click.Context) -> None:
    """Lets pass what may be short options run together, or one with its value, such as -k2."""
    name = flag.lstrip("-").lower()
    spelt_our_way, ours = f"--{name.replace('_', '-')}", _ours_for(name, _OPTIONS)
    if name in _INPUTS.split():
        arguments = " ".join(context.command.collect_usage_pieces(context)[1:])
        advice = f"Inputs take no option: {context.command_path} {arguments}"
    elif ours and ours.split()[0] in flags:
        advice = f"Use {ours}."
    elif spelt_our_way in flags:
        advice = f"Use {spelt_our_way}."
    elif len(name) > 1 and flag[1] != "-" and (ours or flag[:2] not in flags):
        raise click.NoSuchOption(flag, possibilities=flags, ctx=context)
    else:
        return
    if name == "outfmt" and context.command.name == "search":
        advice = "Use -f NAME; BLAST's format 6 is -f blast6."
    raise click.UsageError(f"No such option {flag!r}. {advice}", context)
