#include "plugin/formats/clap_wrapper.hpp"
