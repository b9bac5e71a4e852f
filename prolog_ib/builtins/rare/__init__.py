"""Built-ins that few programs call. Each module is imported when one of its names is first used."""

from prolog_ib.engine.registry import late
from prolog_ib.loader.libraries import offer

NAMES = {
    "argv": "argv_options argv_usage",
    "codecs": "base64 base64url base64_encoded md5_hash sha_hash hash_atom string_bytes uuid",
    "control": """$new_budget $spend_budget $budget_ran_out $with_catcher $at_halt mutex_create
        mutex_destroy mutex_lock mutex_trylock mutex_unlock""",
    "csv": "$csv_parse $csv_text $csv_row",
    "dates": "parse_time day_of_the_year",
    "host": """shell setenv unsetenv same_file is_absolute_file_name copy_file make_directory_path
        delete_directory_and_contents delete_directory_contents relative_file_name wildcard_match
        tty_size""",
    "json": "json_read json_write",
    "memory_files": """new_memory_file free_memory_file open_memory_file size_memory_file
        atom_to_memory_file memory_file_to_atom memory_file_to_string memory_file_to_codes
        insert_memory_file delete_memory_file memory_file_substring""",
    "pretty": "print_term",
    "sets": """$new_hashtable empty_nb_set add_nb_set size_nb_set nb_set_to_list trie_new is_trie
        trie_insert trie_update trie_lookup trie_delete trie_gen trie_destroy""",
    "terms": """same_term term_size term_factorized format_predicate float_class
        current_arithmetic_function write_length dedent_lines""",
}

offer("uuid")
for _module, _names in NAMES.items():
    late(f"{__name__}.{_module}", _names)
