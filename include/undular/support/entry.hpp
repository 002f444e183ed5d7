// Marks the few functions that undular::compiled holds ready, and that are otherwise inline.
#pragma once

#if defined(UNDULAR_COMPILED)
#define UNDULAR_ENTRY
#else
#define UNDULAR_ENTRY inline
#endif

// Marks a function that is costly to compile. As a template, it costs only programs that call it.
#define UNDULAR_ON_DEMAND template <class = void>
