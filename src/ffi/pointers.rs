//! Checked ways to read and write the caller's pointers. `name` is the argument's name in the header.

use std::ffi::{CStr, c_char};

use crate::machine::collect_mapped;
use crate::model::{Error, Result, invalid, require_memory};

/// A count or size, which must not be negative.
pub(super) fn size(name: &str, value: i64) -> Result<usize> {
    match usize::try_from(value) {
        Ok(size) => Ok(size),
        Err(_) if value < 0 => invalid!("{name} is {value}, but must not be negative"),
        Err(_) => invalid!("{name} is {value}, which is too large for this machine"),
    }
}

fn require_address<T>(name: &str, pointer: *const T) -> Result<()> {
    if pointer.is_null() {
        invalid!("{name} is NULL");
    }
    if !pointer.is_aligned() {
        invalid!("{name} is not aligned to {} bytes", align_of::<T>());
    }
    Ok(())
}

/// The struct or handle behind a pointer that must not be NULL.
pub(super) unsafe fn borrow<'a, T>(name: &str, pointer: *const T) -> Result<&'a T> {
    require_address(name, pointer)?;
    Ok(unsafe { &*pointer })
}

/// Like [`borrow`], for a handle that the call changes.
pub(super) unsafe fn borrow_mut<'a, T>(name: &str, pointer: *mut T) -> Result<&'a mut T> {
    require_address(name, pointer)?;
    Ok(unsafe { &mut *pointer })
}

/// An array of `length` entries, which may be NULL only if it is empty.
pub(super) unsafe fn slice<'a, T>(name: &str, pointer: *const T, length: usize) -> Result<&'a [T]> {
    if length == 0 {
        return Ok(&[]);
    }
    if length > isize::MAX as usize / size_of::<T>() {
        invalid!("{name} would have {length} entries, which is more than any memory holds");
    }
    require_address(name, pointer)?;
    Ok(unsafe { std::slice::from_raw_parts(pointer, length) })
}

/// Like [`slice`], for an array that the call changes.
pub(super) unsafe fn slice_mut<'a, T>(name: &str, pointer: *mut T, length: usize) -> Result<&'a mut [T]> {
    if unsafe { slice(name, pointer, length) }?.is_empty() {
        return Ok(&mut []);
    }
    Ok(unsafe { std::slice::from_raw_parts_mut(pointer, length) })
}

/// A copy of an array.
pub(super) unsafe fn vector<T: Copy>(name: &str, pointer: *const T, length: usize) -> Result<Vec<T>> {
    let values = unsafe { slice(name, pointer, length) }?;
    require_memory("a copy of an array", size_of_val(values) as f64)?;
    Ok(collect_mapped(values.iter().copied()))
}

/// Fills the caller's array, which need not be initialised.
pub(super) unsafe fn write<T: Copy>(name: &str, pointer: *mut T, values: &[T]) -> Result<()> {
    if !values.is_empty() {
        require_address(name, pointer)?;
        unsafe { pointer.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    Ok(())
}

/// A string in UTF-8.
pub(super) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    require_address(name, pointer)?;
    unsafe { CStr::from_ptr(pointer) }.to_str().map_err(|_| Error::Invalid(format!("{name} is not valid UTF-8")))
}

/// Stores a new handle in `*out`, which is NULL if `make` fails.
pub(super) unsafe fn create<T>(name: &str, out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Result<()> {
    unsafe { write(name, out, &[std::ptr::null_mut()]) }?;
    let handle = Box::new(make()?);
    unsafe { out.write(Box::into_raw(handle)) };
    Ok(())
}

/// Frees a handle from [`create`]; NULL is allowed.
pub(super) unsafe fn destroy<T>(handle: *mut T) {
    if !handle.is_null() {
        super::guard(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}
